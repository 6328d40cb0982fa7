//! Tests the public API of `lz78-core` against the reference codecs in `lz78-model`, "the model".
//!
//! `compare`, `faulty_device` and `support` are helpers. Each of the other modules tests one topic.

mod adapters;
mod checksum;
mod compare;
mod conveniences;
mod damage;
mod endings;
mod faults;
mod faulty_device;
mod foreign;
mod hc;
mod history;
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
