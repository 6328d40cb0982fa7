//! Naive codecs.
