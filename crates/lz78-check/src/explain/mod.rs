//! From a list of failures to a few groups, each with its smallest input, boundary and cause.

mod boundary;
mod group;
mod shrink;

pub(crate) use group::{Failure, Group, group};
