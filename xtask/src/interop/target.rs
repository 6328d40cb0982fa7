//! The big-endian targets, and the tools that build and run programs for them.

use anyhow::Result;
use xshell::Shell;

use crate::support::programs::Program;
use crate::support::tool::Tool;
use crate::support::toolchain::{CrossCargo, Profile};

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

    /// The command to put in front of one of this target's programs in order to run it.
    pub(super) fn emulator(self) -> Program {
        let [qemu, ..] = self.tools();
        Program::new(qemu.name).flags(&format!("-L /usr/{}-linux-gnu", self.name()))
    }

    /// Tells the tests that run in `sh` to start `encode` and `decode` through the emulator. They
    /// have to do that themselves, because QEMU may not be registered with the kernel.
    pub(super) fn export_emulator(self, sh: &Shell) {
        sh.set_var("LZ78_RUNNER", self.emulator().to_string());
    }

    /// Cargo, set up to link for this target and to run its tests under the emulator.
    pub(super) fn cargo(self) -> Result<CrossCargo> {
        let (triple, emulator, [_, linker, _]) = (self.triple(), self.emulator(), self.tools());
        let cargo = CrossCargo::new(&triple, Profile::Cross)?;
        let prefix = format!("CARGO_TARGET_{}", triple.to_uppercase().replace('-', "_"));
        cargo.sh.set_var(format!("{prefix}_LINKER"), linker.name);
        cargo.sh.set_var(format!("{prefix}_RUNNER"), emulator.to_string());
        // Link statically, since emulating the dynamic loader would slow down every start.
        cargo.sh.set_var(format!("{prefix}_RUSTFLAGS"), "-Ctarget-feature=+crt-static");
        Ok(cargo)
    }
}
