//! The big-endian targets, and running cargo for them.

use anyhow::Result;

use crate::program::Program;
use crate::tool::Tool;
use crate::toolchain::Cargo;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Target {
    /// 64-bit IBM Z
    #[value(alias = "s390x-unknown-linux-gnu")]
    S390x,
    /// 32-bit PowerPC
    #[value(alias = "powerpc-unknown-linux-gnu")]
    Powerpc,
}

impl Target {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::S390x => "s390x",
            Self::Powerpc => "powerpc",
        }
    }

    pub(super) fn triple(self) -> String {
        format!("{}-unknown-linux-gnu", self.name())
    }

    /// The emulator, the linker and the C library.
    pub(super) fn tools(self) -> [Tool; 3] {
        let tools = match self {
            Self::S390x => [
                ("qemu-s390x", "qemu-user"),
                ("s390x-linux-gnu-gcc", "gcc-s390x-linux-gnu"),
                ("/usr/s390x-linux-gnu/lib/libc.so", "libc6-dev-s390x-cross"),
            ],
            Self::Powerpc => [
                ("qemu-ppc", "qemu-user"),
                ("powerpc-linux-gnu-gcc", "gcc-powerpc-linux-gnu"),
                ("/usr/powerpc-linux-gnu/lib/libc.so", "libc6-dev-powerpc-cross"),
            ],
        };
        tools.map(|(name, package)| Tool { name, package })
    }

    /// The command that runs this target's programs.
    pub(super) fn emulator(self) -> Program {
        let [qemu, ..] = self.tools();
        Program::new(qemu.name).flags(&format!("-L /usr/{}-linux-gnu", self.name()))
    }

    pub(super) fn cargo(self) -> Result<Cargo> {
        let (triple, emulator, [_, linker, _]) = (self.triple(), self.emulator(), self.tools());
        let cargo = Cargo::new(&triple)?;
        let prefix = format!("CARGO_TARGET_{}", triple.to_uppercase().replace('-', "_"));
        cargo.sh.set_var(format!("{prefix}_LINKER"), linker.name);
        cargo.sh.set_var(format!("{prefix}_RUNNER"), emulator.to_string());
        // Emulating the dynamic loader would add to every start.
        cargo.sh.set_var(format!("{prefix}_RUSTFLAGS"), "-Ctarget-feature=+crt-static");
        // The kernel may know nothing of QEMU, so tests that start a program put this before it.
        cargo.sh.set_var("LZ78_RUNNER", emulator.to_string());
        Ok(cargo)
    }
}
