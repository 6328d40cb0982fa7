//! End-to-end tests of `lz78-check`. They run the tester on the programs in `sample/`, whose bugs
//! can be switched on, and on shell scripts that wrap those programs.

mod boundaries;
mod bugs;
mod harness;
mod misbehaviour;
mod pages;
mod usage;
