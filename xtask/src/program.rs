//! Our two programs, as command lines.

use std::path::{self, Path};

use anyhow::{Result, ensure};
pub(crate) use lz78_check::internal::{Program, is_executable};

/// An encoder and the decoder that goes with it.
#[derive(Clone, Debug)]
pub(crate) struct Programs {
    pub(crate) encode: Program,
    pub(crate) decode: Program,
}

impl Programs {
    pub(crate) fn in_dir(dir: &Path) -> Result<Self> {
        let find = |name| {
            let path = path::absolute(dir)?.join(name);
            ensure!(is_executable(&path), "there is no program {}", path.display());
            Ok(Program::new(path))
        };
        Ok(Self { encode: find("encode")?, decode: find("decode")? })
    }

    pub(crate) fn under(&self, runner: &Program) -> Self {
        Self { encode: self.encode.under(runner), decode: self.decode.under(runner) }
    }

    pub(crate) fn flags(&self, encode: &str, decode: &str) -> Self {
        Self { encode: self.encode.flags(encode), decode: self.decode.flags(decode) }
    }
}
