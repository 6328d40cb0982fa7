//! Builds the wheel `lz78-tools`, which holds the programs of the archive and no Python code.
//!
//! Maturin packs the programs of one crate only, and ours come from two. So this lays the wheel out
//! in a folder, and has PyPA's `wheel pack` add the list of files and compress it.

use std::fs;

use anyhow::Result;

use super::licences;
use crate::release::artifact::Release;
use crate::release::platform::Platform;
use crate::release::unpack::unpack_archive;
use crate::support::workspace::VERSION;

pub(super) fn build(release: &Release, platform: Platform) -> Result<()> {
    let (sh, prefix, temp_dir) =
        (&release.venv.sh, unpack_archive(release, platform)?, tempfile::tempdir()?);
    let (prefix, wheel) = (prefix.path(), temp_dir.path());

    let info = wheel.join(format!("lz78_tools-{VERSION}.dist-info"));
    sh.write_file(info.join("METADATA"), package_metadata())?;
    sh.write_file(info.join("WHEEL"), wheel_metadata(platform))?;
    let licence_dir = sh.create_dir(info.join("licenses"))?;
    for name in licences::FILES {
        fs::rename(prefix.join("share/doc/lz78").join(name), licence_dir.join(name))?;
    }
    sh.remove_path(prefix.join("share/doc"))?;

    // An installer moves `scripts` to the environment's `bin`, and `data` to its top folder.
    let data = wheel.join(format!("lz78_tools-{VERSION}.data"));
    sh.create_dir(data.join("data"))?;
    fs::rename(prefix.join("bin"), data.join("scripts"))?;
    fs::rename(prefix.join("share"), data.join("data/share"))?;

    release.pack_wheel(wheel)
}

fn package_metadata() -> String {
    let licence_files = licences::FILES.map(|name| format!("License-File: {name}\n")).concat();
    format!(
        "Metadata-Version: 2.4\n\
         Name: lz78-tools\n\
         Version: {VERSION}\n\
         Summary: The programs encode, decode and lz78-check, for LZ78, Huffman, HC and .Z files\n\
         {licence_files}"
    )
}

fn wheel_metadata(platform: Platform) -> String {
    let tags = platform.wheel_tag().split('.').map(|tag| format!("Tag: py3-none-{tag}\n"));
    let tags: String = tags.collect();
    format!("Wheel-Version: 1.0\nGenerator: lz78-xtask\nRoot-Is-Purelib: false\n{tags}")
}
