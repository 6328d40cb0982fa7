//! End-to-end tests of `lz78-check`. They run the tester on the programs in `sample/`, whose bugs
//! can be switched on, on shell scripts that wrap those programs, and on the C program in `c/`.

mod boundaries;
mod bugs;
mod faulty_lines;
mod harness;
mod misbehaviour;
mod pages;
mod usage;
