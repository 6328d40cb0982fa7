//! Runs this project's own `encode` and `decode` programs as the reference.
//!
//! `lz78-check` itself calls the library instead. `cargo xtask interop --peer` uses this module, so
//! that the programs under test exchange files with our real executables.

use std::time::Duration;

use anyhow::{Result, anyhow};

use super::sandbox::{FileData, Program, Sandbox};
use crate::cases::case::{Case, DEFAULT_MODE};
use crate::cases::format_spec::FormatSpec;

/// The reference programs are not under test, so the user's `--timeout` does not apply to them.
const TIMEOUT: Duration = Duration::from_secs(300);

/// Our own `encode` and `decode` programs.
pub struct Reference {
    pub encode: Program,
    pub decode: Program,
}

impl Reference {
    /// Encodes the original of `case` with our `encode`.
    pub(super) fn encode_case(&self, spec: FormatSpec, case: &Case) -> Result<Vec<u8>> {
        let flags = spec.flags().map(Option::unwrap_or_default).join(" ");
        let encode = self.encode.flags(&flags);
        let input = FileData { bytes: case.original.clone(), mode: case.mode() };
        let outcome = Sandbox::new(TIMEOUT).run(&encode, &input)?;
        Ok(outcome.map_err(|failure| anyhow!("{encode}: {failure}"))?.bytes)
    }

    /// Returns whether our `decode` restores `original` from `encoded`.
    pub(super) fn restores(&self, original: &[u8], encoded: &[u8]) -> Result<bool> {
        let input = FileData { bytes: encoded.to_vec(), mode: DEFAULT_MODE };
        let outcome = Sandbox::new(TIMEOUT).run(&self.decode, &input)?;
        Ok(outcome.is_ok_and(|restored| restored.bytes == original))
    }
}
