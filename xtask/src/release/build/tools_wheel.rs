//! Builds the wheel `lz78-tools`, which holds the programs of the archive and no Python code.
//!
//! Maturin packs the programs of one crate only, and ours come from two. So this lays the wheel out
//! in a folder, and has PyPA's `wheel pack` add the list of files and compress it.

use std::fs;

use anyhow::Result;

use crate::release::artifact::Release;
use crate::release::platform::Platform;
use crate::release::unpack::unpack_archive;
use crate::support::workspace::VERSION;

const LICENCE_FILES: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", "THIRD-PARTY-LICENSES"];

pub(super) fn build(release: &Release, platform: Platform) -> Result<()> {
    let (sh, prefix, temp_dir) =
        (&release.venv.sh, unpack_archive(release, platform)?, tempfile::tempdir()?);
    let (prefix, wheel) = (prefix.path(), temp_dir.path());

    let info = wheel.join(format!("lz78_tools-{VERSION}.dist-info"));
    sh.write_file(info.join("METADATA"), package_metadata())?;
    sh.write_file(info.join("WHEEL"), wheel_metadata(platform))?;
    let licences = sh.create_dir(info.join("licenses"))?;
    for name in LICENCE_FILES {
        fs::rename(prefix.join("share/doc/lz78").join(name), licences.join(name))?;
    }
    sh.remove_path(prefix.join("share/doc"))?;

    // An installer moves `scripts` to the environment's `bin`, and `data` to its top folder.
    let data = wheel.join(format!("lz78_tools-{VERSION}.data"));
    sh.create_dir(data.join("data"))?;
    fs::rename(prefix.join("bin"), data.join("scripts"))?;
    fs::rename(prefix.join("share"), data.join("data/share"))?;

    let pack = release.venv.program("wheel").arg("pack").arg(wheel);
    Ok(pack.arg("--dest-dir").arg(&release.dir).run()?)
}

fn package_metadata() -> String {
    let licence_files = LICENCE_FILES.map(|name| format!("License-File: {name}\n")).concat();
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
