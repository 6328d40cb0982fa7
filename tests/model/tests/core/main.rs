//! The public interface of `lz78-core`, against the model.

mod adapters;
mod checksum;
mod compare;
mod conveniences;
mod damage;
mod endings;
mod faults;
mod foreign;
mod hc;
mod levels;
mod model;
mod released;
mod round_trip;
mod salvage;
mod seek;
mod seek_model;
mod segments;
mod support;
mod tables;
mod threads;
