//! Decides the mode, group, ACL, owner and times of an output, and sets them.

use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::sync::{LazyLock, OnceLock};

use log::debug;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::stat::{Mode, umask};

use super::access::{Access, equalize_group_and_others};
use super::acl::Acl;
use super::target::Destination;
use crate::files::fd;
use crate::files::input::OpenedFile;
use crate::report::cannot;

/// `S_IFMT` and `S_IFREG`, as headers store them on every system.
const FILE_TYPE_MASK: u32 = 0o170000;
const REGULAR_FILE: u32 = 0o100000;

/// The read and write bits of the group and of others.
const SHARED_READ_WRITE: u32 = 0o066;
const SHARED_READ: u32 = 0o044;

/// The permission bits that an output is meant to have, before its inputs limit them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Permissions {
    /// These bits, which never include set-user-ID, set-group-ID or sticky.
    Bits(u32),
    /// An existing file keeps its bits, and a new one follows the umask.
    Unspecified,
}

impl Permissions {
    pub(crate) const PRIVATE: Self = Self::Bits(0o600);

    /// Returns the permissions for a copy of a file with this `st_mode`.
    pub(crate) fn of_original(mode: u32) -> Self {
        // Some encoders store no file type.
        match (mode & FILE_TYPE_MASK, mode & 0o777) {
            (REGULAR_FILE | 0, 0) => Self::PRIVATE,
            (REGULAR_FILE | 0, bits) => Self::Bits(bits),
            _ => Self::Unspecified,
        }
    }

    /// Whether these permissions refuse reading to the group or to others.
    pub(crate) fn restricts_reading(self) -> bool {
        matches!(self, Self::Bits(bits) if bits & SHARED_READ != SHARED_READ)
    }
}

/// What an output inherits from its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Inheritance {
    /// For `-i` and standard input. As in the course's programs, the original's mode decides.
    ModeOnly,
    /// For a `FILE` operand. The output gets the input's owner, group and times, and no read or
    /// write bit for group or others that the input lacks.
    Everything,
    /// For a report such as `--dump`. The inputs only limit who can read and write the output.
    PrivacyOnly,
}

/// Decides and sets the attributes of one output.
pub(crate) struct Attributes {
    pub(super) permissions: Permissions,
    inheritance: Inheritance,
    /// The inputs that are regular files. The mode of a pipe says nothing about its data.
    inputs: Vec<OpenedFile>,
}

impl Attributes {
    pub(crate) fn new<'a>(
        permissions: Permissions,
        inheritance: Inheritance,
        inputs: impl IntoIterator<Item = &'a OpenedFile>,
    ) -> Self {
        let inputs = inputs.into_iter().filter(|input| input.metadata.is_file());
        Self { permissions, inheritance, inputs: inputs.cloned().collect() }
    }

    /// Returns the mode with which to create the file. It is private unless the umask decides.
    pub(super) fn initial_mode(&self, replaces_file: bool) -> u32 {
        if self.is_unrestricted() && !replaces_file { 0o666 } else { self.mode(|| 0o600) & 0o600 }
    }

    /// Sets the attributes of a finished `file`, and returns a warning for each that cannot be set.
    pub(super) fn apply(&self, file: &File, destination: &Destination) -> Vec<String> {
        debug!("applying {:?}, inheriting {:?}", self.permissions, self.inheritance);
        let replaced = destination.existing.as_ref().filter(|old| old.is_file());
        if self.is_unrestricted() && replaced.is_none() {
            return Vec::new();
        }
        let kept = replaced.filter(|_| self.permissions == Permissions::Unspecified);
        let owner = self.operand().or(kept);
        let mode = self.mode(|| kept.map_or_else(|| 0o666 & !*UMASK, Metadata::mode));
        let mut related = self.input_access(mode);
        related.extend(replaced.map(|old| Access::new(old, Acl::of_path(&destination.path))));

        // The group and the ACL come first, so that the mode never applies to the wrong users.
        let mode = self.copy_access(file, &related, owner.map(Metadata::gid), mode);
        let results = [
            set_mode(file, mode),
            self.operand().map_or(Ok(()), |input| {
                copy_times(input, file).map_err(|error| cannot("set its times", &error))
            }),
        ];
        // The owner comes last: a file that has been given away can no longer be changed.
        if let Some(owner) = owner {
            let _ = fchown(file, Some(owner.uid()), None);
        }
        results.into_iter().filter_map(Result::err).collect()
    }

    /// Sets the mode of standard output, if that is a file that the shell has just created.
    ///
    /// The file never gains a read or write bit, so after several inputs it is as private as the
    /// most private of them.
    pub(super) fn restrict_stdout(&self, stdout: &File, keep_writable: bool) -> Result<(), String> {
        static STARTED_EMPTY: OnceLock<bool> = OnceLock::new();
        let metadata = stdout.metadata().map_err(|error| cannot("read its mode", &error))?;
        let is_new_file = || metadata.is_file() && metadata.len() == 0 && !is_appending(stdout);
        if !*STARTED_EMPTY.get_or_init(is_new_file) {
            return Ok(());
        }
        let current = metadata.mode() & 0o7777;
        let mode = self.mode_for_existing(stdout, &metadata, current);
        // The owner must be able to run `decode -c read-only.Z > out` a second time.
        let mode = if keep_writable { (mode | 0o200) & current } else { mode & (current | 0o111) };
        if mode == current { Ok(()) } else { set_mode(stdout, mode) }
    }

    /// Makes an existing file private enough to be overwritten in place, or fails.
    pub(super) fn restrict_existing(&self, file: &File) -> io::Result<()> {
        if self.is_unrestricted() {
            return Ok(());
        }
        let metadata = file.metadata()?;
        let allowed = self.mode_for_existing(file, &metadata, 0o777);
        let excess = metadata.mode() & !allowed;
        match fd::chmod(file, metadata.mode() & allowed) {
            // The file belongs to another user, who can read it whatever its mode is.
            Err(error) if allowed & SHARED_READ == 0 || excess & SHARED_READ != 0 => {
                Err(io::Error::other(cannot("make it as private as the original", &error)))
            }
            _ => Ok(()),
        }
    }

    /// Whether the mode of an existing file, or else the umask, can be left to decide.
    fn is_unrestricted(&self) -> bool {
        self.permissions == Permissions::Unspecified
            && (self.inputs.is_empty() || self.inheritance == Inheritance::ModeOnly)
    }

    /// Returns the input whose owner, group and times the output gets, if there is one.
    fn operand(&self) -> Option<&Metadata> {
        let input = self.inputs.first().filter(|_| self.inheritance == Inheritance::Everything);
        input.map(|input| &input.metadata)
    }

    /// Returns the output's mode, disregarding groups and ACLs. `default` gives the mode for
    /// [`Permissions::Unspecified`].
    fn mode(&self, default: impl FnOnce() -> u32) -> u32 {
        let mode = match self.permissions {
            Permissions::Bits(bits) => bits,
            Permissions::Unspecified => default() & 0o777,
        };
        if self.inheritance == Inheritance::ModeOnly {
            return mode;
        }
        let input_modes = self.inputs.iter().map(|input| input.metadata.mode());
        input_modes.fold(mode, |mode, input_mode| mode & (input_mode | !SHARED_READ_WRITE))
    }

    /// Returns the mode for a `file` whose group and ACL stay as they are.
    fn mode_for_existing(&self, file: &File, metadata: &Metadata, default: u32) -> u32 {
        let mode = self.mode(|| default);
        let inputs = self.input_access(mode);
        let needs_acl = inputs.iter().any(Access::is_selective);
        let Ok(acl) = (if needs_acl { Acl::of_file(file) } else { Ok(None) }) else {
            return mode & 0o700;
        };
        inputs.iter().fold(mode, |mode, input| input.limit(mode, metadata.gid(), acl.as_ref()))
    }

    /// Reads who can access each input that limits an output with this `mode`.
    fn input_access(&self, mode: u32) -> Vec<Access> {
        let read = |input: &OpenedFile| {
            let mut access = Access::new(&input.metadata, Acl::of_file(&input.file));
            if self.inheritance == Inheritance::ModeOnly {
                access.allow_public_bits(mode);
            }
            access
        };
        if self.is_unrestricted() { Vec::new() } else { self.inputs.iter().map(read).collect() }
    }

    /// Gives `file` a group and an ACL from the `related` files, and returns the part of `mode`
    /// that is then safe. The group is `preferred_group`, or else that of the first related file
    /// whose group or ACL affects who can access it.
    fn copy_access(
        &self,
        file: &File,
        related: &[Access],
        preferred_group: Option<u32>,
        mut mode: u32,
    ) -> u32 {
        /// Stands for any group other than the one that was wanted.
        const OTHER_GROUP: u32 = u32::MAX;
        let selective = related.iter().find(|access| access.is_selective());
        let wanted = preferred_group.or(selective.map(|access| access.group));
        let group = wanted.filter(|&group| set_group(file, group)).unwrap_or(OTHER_GROUP);
        if group == OTHER_GROUP && self.operand().is_some() {
            mode = equalize_group_and_others(mode);
        }

        // An ACL has an entry for the file's group, so it fits only a file of the same group.
        let same_group = related.iter().filter(|access| access.group == group);
        let acl = same_group.filter_map(|access| access.acl.as_ref()).next();
        let acl = acl.filter(|acl| acl.apply_to(file).is_ok());
        mode = related.iter().fold(mode, |mode, access| access.limit(mode, group, acl));

        // The file may have inherited its directory's default ACL. The users named there would get
        // the group's bits, which matters if those exceed the bits of others.
        let group_exceeds_others = mode >> 3 & !mode & 0o7 != 0;
        if acl.is_none()
            && group_exceeds_others
            && !related.is_empty()
            && Acl::remove_from(file).is_err()
        {
            mode = equalize_group_and_others(mode);
        }
        mode
    }
}

/// The umask can be read only by setting it. The temporary value is 077, so that a file that
/// another thread creates in the meantime is private.
static UMASK: LazyLock<u32> = LazyLock::new(|| {
    let mask = umask(Mode::S_IRWXG | Mode::S_IRWXO);
    umask(mask);
    mask.bits() as _
});

/// Whether `file` was opened with `O_APPEND`, as by `>>`. Assumes so if that cannot be read.
fn is_appending(file: &File) -> bool {
    fcntl(file, FcntlArg::F_GETFL).map_or(true, |flags| flags & OFlag::O_APPEND.bits() != 0)
}

/// Returns whether the file now has that group.
fn set_group(file: &File, group: u32) -> bool {
    fchown(file, None, Some(group)).is_ok() || file.metadata().is_ok_and(|now| now.gid() == group)
}

/// Returns a warning if the file does not have that mode afterwards.
fn set_mode(file: &File, mode: u32) -> Result<(), String> {
    match fd::chmod(file, mode) {
        Err(error) if !file.metadata().is_ok_and(|now| now.mode() & 0o7777 == mode) => {
            Err(cannot(format_args!("set mode {mode:04o}"), &error))
        }
        _ => Ok(()),
    }
}

fn copy_times(from: &Metadata, to: &File) -> io::Result<()> {
    to.set_times(FileTimes::new().set_accessed(from.accessed()?).set_modified(from.modified()?))
}
