//! The systems that a release is built for, and the tools that each of them needs.

use std::env;
use std::fmt;

use anyhow::{Context, Result};
use clap::ValueEnum;
use xshell::{Shell, cmd};

use crate::support::tool::Tool;
use crate::support::toolchain::{CrossCargo, Profile};
use crate::support::wine;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Platform {
    #[value(name = "linux-x86_64")]
    LinuxX86_64,
    LinuxAarch64,
    #[value(name = "windows-x86_64")]
    WindowsX86_64,
    MacosArm64,
    #[value(name = "macos-x86_64")]
    MacosX86_64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Os {
    Linux,
    Windows,
    Macos,
}

/// Starts a program in a root folder of our choice, and needs no privileges.
pub(super) const BUBBLEWRAP: Tool = Tool { name: "bwrap", package: "bubblewrap" };
/// This build of QEMU is static, so it too runs in a root with no libraries.
pub(super) const QEMU_AARCH64: Tool =
    Tool { name: "qemu-aarch64-static", package: "qemu-user-static" };
const AARCH64_GCC: Tool = Tool { name: "aarch64-linux-gnu-gcc", package: "gcc-aarch64-linux-gnu" };
const AARCH64_LIBC: Tool =
    Tool { name: "/usr/aarch64-linux-gnu/lib/libc.a", package: "libc6-dev-arm64-cross" };
/// What the checks of the Linux artifacts need. The tester is tried on a sample program in C.
const LINUX_CHECK_TOOLS: [Tool; 6] = [
    BUBBLEWRAP,
    Tool { name: "/usr/share/doc/python3-venv", package: "python3-venv" },
    Tool { name: "/usr/share/doc/libclang-rt-dev", package: "libclang-rt-dev" },
    Tool { name: "clang", package: "clang" },
    Tool { name: "jq", package: "jq" },
    Tool { name: "make", package: "make" },
];

impl Platform {
    /// The platforms that this machine can build and check. That is its own, and on x86-64 Linux
    /// also the two that QEMU and Wine can run.
    pub(super) fn all_supported() -> Result<Vec<Self>> {
        let native = Self::value_variants().iter().find(|platform| platform.is_native());
        Ok(match *native.context("a release is built on Linux or macOS, on x86-64 or ARM")? {
            Self::LinuxX86_64 => vec![Self::LinuxX86_64, Self::LinuxAarch64, Self::WindowsX86_64],
            native => vec![native],
        })
    }

    pub(super) fn os(self) -> Os {
        match self {
            Self::LinuxX86_64 | Self::LinuxAarch64 => Os::Linux,
            Self::WindowsX86_64 => Os::Windows,
            Self::MacosArm64 | Self::MacosX86_64 => Os::Macos,
        }
    }

    /// The processor, under Rust's name for it.
    pub(super) fn arch(self) -> &'static str {
        match self {
            Self::LinuxAarch64 | Self::MacosArm64 => "aarch64",
            Self::LinuxX86_64 | Self::WindowsX86_64 | Self::MacosX86_64 => "x86_64",
        }
    }

    pub(super) fn triple(self) -> String {
        match self.os() {
            Os::Linux => format!("{}-unknown-linux-gnu", self.arch()),
            Os::Windows => format!("{}-pc-windows-gnu", self.arch()),
            Os::Macos => format!("{}-apple-darwin", self.arch()),
        }
    }

    /// The last part of a wheel's file name, which tells pip where the wheel works.
    pub(super) fn wheel_tag(self) -> &'static str {
        match self {
            Self::LinuxX86_64 => "manylinux2014_x86_64.manylinux_2_17_x86_64",
            Self::LinuxAarch64 => "manylinux2014_aarch64.manylinux_2_17_aarch64",
            Self::WindowsX86_64 => "win_amd64",
            Self::MacosArm64 => "macosx_11_0_arm64",
            Self::MacosX86_64 => "macosx_10_12_x86_64",
        }
    }

    /// Whether this machine runs the platform's programs without QEMU or Wine.
    pub(super) fn is_native(self) -> bool {
        let host_os = if cfg!(target_os = "macos") { Os::Macos } else { Os::Linux };
        self.os() == host_os && self.arch() == env::consts::ARCH
    }

    /// The Debian packages that building and checking need on this machine.
    pub(super) fn tools(self) -> Vec<Tool> {
        match self.os() {
            Os::Linux if self.is_native() => LINUX_CHECK_TOOLS.into(),
            Os::Linux => {
                [&LINUX_CHECK_TOOLS[..], &[QEMU_AARCH64, AARCH64_GCC, AARCH64_LIBC]].concat()
            }
            Os::Windows => wine::TOOLS.into(),
            Os::Macos => Vec::new(),
        }
    }

    /// The Debian package whose C library is linked into the programs, if one is.
    pub(super) fn static_libc_package(self) -> Option<&'static str> {
        let package = if self.is_native() { "libc6-dev" } else { AARCH64_LIBC.package };
        (self.os() == Os::Linux).then_some(package)
    }

    /// Cargo, set up to build the Python module for this platform.
    pub(super) fn cargo_for_library(self, profile: Profile) -> Result<CrossCargo> {
        if self.os() != Os::Linux {
            return self.cargo(profile, &[]);
        }
        // Zig would link its own unwinder into the module. But glibc ends a thread by unwinding it
        // with libgcc_s, and mixing the two crashes Python when it exits with a daemon thread in
        // our code. So link libgcc_s too, which takes precedence. Every manylinux system has it.
        let (sh, gcc) = (Shell::new()?, self.gcc());
        let libgcc = cmd!(sh, "{gcc} -print-file-name=libgcc_s.so.1").read()?;
        self.cargo(profile, &[&format!("-Clink-arg={libgcc}")])
    }

    /// Cargo, set up to build the programs for this platform.
    ///
    /// On Linux they are linked statically with glibc, and not with musl as is usual. That keeps
    /// the allocator and the `memcpy` that `cargo install` gives, and so the speed.
    pub(super) fn cargo_for_programs(self, profile: Profile) -> Result<CrossCargo> {
        let linker = format!("-Clinker={}", self.gcc());
        let mut flags = vec!["-Cstrip=symbols"];
        if self.os() == Os::Linux {
            flags.extend(["-Ctarget-feature=+crt-static", &linker]);
        }
        self.cargo(profile, &flags)
    }

    /// The C compiler for a Linux platform.
    fn gcc(self) -> &'static str {
        if self.is_native() { "gcc" } else { AARCH64_GCC.name }
    }

    fn cargo(self, profile: Profile, rustc_flags: &[&str]) -> Result<CrossCargo> {
        let cargo = CrossCargo::new(&self.triple(), profile)?;
        let mut flags: Vec<_> = rustc_flags.iter().map(|&flag| flag.to_owned()).collect();
        if profile == Profile::Release {
            // Panic messages hold paths of source files, which would name the builder's account.
            let home = env::home_dir().context("set HOME")?;
            flags.push(format!("--remap-path-prefix={}=~", home.display()));
        }
        // This variable overrides the builder's own flags, which could be `-Ctarget-cpu=native`.
        cargo.sh.set_var("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
        Ok(cargo)
    }
}

/// The name in `--platform` and in the archive's file name. It ends as `uname -m` does.
impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no variant is skipped").get_name())
    }
}
