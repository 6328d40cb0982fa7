//! Tests that an output's group and ACL give access to no user who was refused before.

use std::os::unix::fs::{MetadataExt, chown};

use rustix::fs::{XattrFlags, getxattr, setxattr};

use crate::harness::{Dir, FORMATS, NOBODY, skip_unless_root};

/// The `rwx` bits of an ACL's entries: the owner, user 1234, the group, the mask, and others.
type AclBits = [u16; 5];

/// Only the owner and user 1234 can read. The mode is 0640.
pub(crate) const ONE_READER: AclBits = [6, 4, 0, 4, 0];
/// Everyone but user 1234 can read. The mode is 0644.
const ONE_REFUSED: AclBits = [6, 0, 4, 4, 4];

const ACCESS_ACL: &str = "system.posix_acl_access";

/// Returns the ACL as the value of its extended attribute.
fn acl_attribute(bits: AclBits) -> Vec<u8> {
    let tags_and_ids =
        [(1_u16, u32::MAX), (2, 1234), (4, u32::MAX), (16, u32::MAX), (32, u32::MAX)];
    let entries = tags_and_ids.into_iter().zip(bits).flat_map(|((tag, id), bits)| {
        [&tag.to_le_bytes()[..], &bits.to_le_bytes(), &id.to_le_bytes()].concat()
    });
    2_u32.to_le_bytes().into_iter().chain(entries).collect()
}

pub(crate) fn set_acl(dir: &Dir, name: &str, bits: AclBits) {
    setxattr(dir.path(name), ACCESS_ACL, &acl_attribute(bits), XattrFlags::empty())
        .expect("the temporary directory supports ACLs");
}

fn acl_of(dir: &Dir, name: &str) -> Option<Vec<u8>> {
    let mut value = [0; 256];
    let len = getxattr(dir.path(name), ACCESS_ACL, &mut value).ok()?;
    Some(value[..len].to_vec())
}

#[test]
fn a_replaced_file_keeps_its_acl() {
    let dir = Dir::new();
    dir.write("public", "abab");
    dir.encode("public").ok();
    for acl in [ONE_READER, ONE_REFUSED] {
        for run in [
            dir.encode("-o public.Z --format z").pipe("abab"),
            dir.encode("-o public.Z --format z -i public"),
            dir.encode("-f --format z public"),
            dir.decode("-o public.Z public.lz78"),
            dir.decode("-o public.Z --dump public.lz78"),
        ] {
            dir.write("public.Z", "old");
            set_acl(&dir, "public.Z", acl);
            run.ok();
            assert_eq!(acl_of(&dir, "public.Z"), Some(acl_attribute(acl)));
        }
    }
}

#[test]
fn an_output_gets_the_acl_of_its_input() {
    for (format, suffix) in FORMATS {
        for acl in [ONE_READER, ONE_REFUSED] {
            let (dir, compressed) = (Dir::new(), format!("a.{suffix}"));
            dir.write("a", "abab");
            set_acl(&dir, "a", acl);
            dir.encode(format).args("-i a -o named").ok();
            dir.encode(format).args("--rm a").ok();
            dir.decode(&compressed).ok();
            dir.decode("--html named -o page").ok();
            for name in ["named", &compressed, "a", "page"] {
                assert_eq!(acl_of(&dir, name), Some(acl_attribute(acl)), "{format}: {name}");
            }
            // Standard output is not given an ACL, so it becomes private.
            dir.encode("-c a").stdout(dir.redirect("stdout", 0o644)).ok();
            assert_eq!(dir.mode("stdout"), 0o600);
        }
    }
}

#[test]
fn conflicting_acls_leave_the_output_private() {
    let dir = Dir::new();
    for (name, acl) in [("in", ONE_READER), ("out", ONE_REFUSED)] {
        dir.write(name, name);
        set_acl(&dir, name, acl);
    }
    dir.encode("-i in -o out").ok();
    assert_eq!(dir.mode("out"), 0o600);
}

#[test]
fn the_default_acl_of_the_directory_gives_no_extra_access() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.chmod("a", 0o640);
    let default = acl_attribute(ONE_READER);
    setxattr(dir.path(""), "system.posix_acl_default", &default, XattrFlags::empty()).unwrap();
    dir.encode("a").ok();
    dir.encode("-o a").pipe("abab").ok();
    for name in ["a.lz78", "a"] {
        assert_eq!((dir.mode(name), acl_of(&dir, name)), (0o640, None), "{name}");
    }
    // With no input file and no old output to copy from, the default ACL applies as usual.
    dir.encode("-o new").pipe("abab").ok();
    assert_eq!(acl_of(&dir, "new"), Some(default));
}

/// Writes a file that belongs to the unprivileged user, and to a group that this user is not in.
fn write_with_foreign_group(dir: &Dir, name: &str, mode: u32) {
    dir.write(name, name);
    chown(dir.path(name), Some(NOBODY), Some(5678)).unwrap();
    dir.chmod(name, mode);
}

#[test]
fn permissions_that_depend_on_a_group_are_dropped_if_the_group_cannot_be_kept() {
    skip_unless_root!();
    let dir = Dir::new();
    for (before, after) in [(0o640, 0o600), (0o604, 0o600), (0o664, 0o644), (0o644, 0o644)] {
        write_with_foreign_group(&dir, "out", before);
        dir.encode("-o out").pipe("abab").unprivileged().ok();
        assert_eq!(dir.mode("out"), after, "replacing mode {before:o}");
    }
    write_with_foreign_group(&dir, "out", 0o644);
    set_acl(&dir, "out", ONE_REFUSED);
    dir.encode("-o out").pipe("abab").unprivileged().ok();
    assert_eq!(dir.mode("out"), 0o600);

    write_with_foreign_group(&dir, "in", 0o640);
    dir.encode("-i in -o named").unprivileged().ok();
    dir.encode("-i in").stdout(dir.redirect("stdout", 0o644)).ok();
    assert_eq!([dir.mode("named"), dir.mode("stdout")], [0o600; 2]);
}

#[test]
fn a_group_that_affects_access_is_kept_even_with_the_input_flag() {
    skip_unless_root!();
    let dir = Dir::new();
    write_with_foreign_group(&dir, "in", 0o640);
    dir.encode("-i in -o compressed").ok();
    dir.decode("-i compressed -o restored").ok();
    dir.decode("-i compressed --dump -o report").ok();
    write_with_foreign_group(&dir, "replaced", 0o640);
    dir.decode("-o replaced").pipe(dir.read("compressed")).ok();
    for name in ["compressed", "restored", "report", "replaced"] {
        assert_eq!((dir.mode(name), dir.metadata(name).gid()), (0o640, 5678), "{name}");
    }
}
