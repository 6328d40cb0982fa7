//! Bit I/O.
