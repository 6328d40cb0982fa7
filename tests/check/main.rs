//! End-to-end tests of `lz78-check`.

mod boundaries;
mod bugs;
mod folder;
mod misbehaviour;
mod pages;
mod usage;
