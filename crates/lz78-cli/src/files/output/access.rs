//! Keeps an output from being accessible to users who could not access a related file.
//!
//! Permission bits mean something only together with a group and an ACL. Mode 0640 on a file of
//! the group `staff` admits other users than 0640 on a file of the group `users`. So an output
//! either gets the related file's group and ACL, or loses the permissions that depended on them.

use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;

use super::acl::Acl;

/// Multiplying `rwx` bits by this repeats them in the group's and the others' part of a mode.
const GROUP_AND_OTHERS: u32 = 0o011;

/// Who can access an input, or the file that an output replaces.
pub(super) struct Access {
    pub(super) group: u32,
    pub(super) acl: Option<Acl>,
    /// The `rwx` bits that depend on the group or the ACL: some users have them and some do not.
    selective_bits: u32,
    /// The mode bits that the output can have at most.
    max_mode: u32,
}

impl Access {
    /// `acl` is the result of reading the file's ACL.
    pub(super) fn new(metadata: &Metadata, acl: io::Result<Option<Acl>>) -> Self {
        let mode = metadata.mode() & 0o777;
        let (group_bits, other_bits) = (mode >> 3 & 0o7, mode & 0o7);
        let (selective_bits, max_mode) = match &acl {
            Ok(None) => (group_bits ^ other_bits, 0o777),
            // A wider mask would enable entries that the file's own mask disables.
            Ok(Some(acl)) => {
                (0o7 & !(acl.common_permissions() & group_bits & other_bits), mode | 0o700)
            }
            // An unreadable ACL might refuse anyone.
            Err(_) => (0, 0o700),
        };
        Self { group: metadata.gid(), acl: acl.ok().flatten(), selective_bits, max_mode }
    }

    /// Whether the file's group or ACL makes a difference to anyone.
    pub(super) fn is_selective(&self) -> bool {
        self.selective_bits != 0
    }

    /// Lets the output keep what `mode` gives to all users, unless this file has an ACL.
    pub(super) fn allow_public_bits(&mut self, mode: u32) {
        if self.acl.is_none() {
            self.selective_bits &= !mode;
        }
    }

    /// Returns the part of `mode` that is safe on an output with this `group` and `acl`.
    pub(super) fn limit(&self, mode: u32, group: u32, acl: Option<&Acl>) -> u32 {
        let mode = mode & self.max_mode;
        // Linux ignores an ACL whose mask is empty, including the entries that refuse a user.
        let acl = acl.filter(|_| mode & 0o070 != 0);
        if group == self.group && acl == self.acl.as_ref() {
            mode
        } else {
            mode & !(self.selective_bits * GROUP_AND_OTHERS)
        }
    }
}

/// Reduces the group's and the others' bits of `mode` to those that both have.
pub(super) fn equalize_group_and_others(mode: u32) -> u32 {
    (mode & 0o700) | ((mode & mode >> 3 & 0o7) * GROUP_AND_OTHERS)
}
