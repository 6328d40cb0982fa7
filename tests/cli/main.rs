//! End-to-end tests of the programs `encode` and `decode`. Start with `harness`, which runs them.

#[cfg(target_os = "linux")]
mod access;
mod batches;
mod checking;
mod derived_names;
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
mod ranges;
mod recursive;
mod removal;
mod salvage;
mod signals;
mod statistics;
mod suffixes;
#[cfg(target_os = "linux")]
mod syscall_failures;
mod terminal;
mod threads;
mod usage;
mod vectors;
