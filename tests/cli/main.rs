//! End-to-end tests of the programs `encode` and `decode`.

#[cfg(target_os = "linux")]
mod access;
mod checking;
mod derived;
#[cfg(target_os = "linux")]
mod faults;
mod folders;
mod formats;
mod harness;
mod hc;
mod inputs;
mod inspect_bugs;
mod inspect_diagnose;
mod inspect_dump;
mod inspect_page;
#[cfg(target_os = "linux")]
mod memory_limits;
mod modes;
mod operands;
mod outputs;
mod parallel;
mod parts;
mod removal;
mod signals;
mod suffixes;
mod terminal;
mod usage;
mod vectors;
