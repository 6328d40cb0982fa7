//! Tests the Windows wheel under Wine, with conda-forge's build of CPython for Windows.
//!
//! Everything is kept in `target/wine`, and later runs reuse it:
//!
//! ```text
//! prefix/   the Wine prefix: drive C: and the registry
//! python/   python.exe, with the test requirements in Lib/site-packages
//! recipe    what these two were made from; written last, so it also marks them as complete
//! ```

use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{io, thread};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::python::PACKAGE_DIR;
use super::tool::{self, Tool};
use super::workspace;

/// The Debian packages that [`test_wheel`] needs. It also needs micromamba, which Debian lacks.
pub(crate) const TOOLS: [Tool; 3] = [
    Tool { name: "wine", package: "wine" },
    Tool { name: "/usr/lib/wine/wine64", package: "wine64" },
    Tool { name: "x86_64-w64-mingw32-gcc", package: "gcc-mingw-w64-x86-64-win32" },
];

const REQUIREMENTS: &str = "requirements-test.txt";
const PYTHON_VERSION: &str = "3.11";
/// What pytest, pandas and Dask need only on Windows. A pip that runs on Linux leaves these out,
/// even with `--platform`.
const WINDOWS_REQUIREMENTS: [&str; 2] = ["colorama", "tzdata"];
const BCRYPT_SOURCE: &str = include_str!("bcryptprimitives.c");
/// An empty value turns that part of Wine off.
const DLL_OVERRIDES: [&str; 4] = [
    // Wine would download Mono and Gecko.
    "mscoree,mshtml=",
    // Wine would add entries to the user's menus.
    "winemenubuilder.exe=",
    // A process that crashes would wait for the debugger.
    "winedbg.exe=",
    // Prefer Microsoft's C runtime, which comes with Python. NumPy needs more than Wine 8's has.
    "ucrtbase=native,builtin",
];

/// Installs `wheel` with the Windows pip, and runs the package's tests on it.
///
/// `host_python` is a Linux Python that has pip. It downloads the test requirements.
pub(crate) fn test_wheel(wheel: &Path, host_python: &Path) -> Result<()> {
    tool::require(&TOOLS)?;
    let wine = Wine::new(workspace::target_dir()?.join("wine"))?;
    wine.set_up(&path::absolute(host_python)?)?;

    // Wine's drive Z: is the root of the Linux file system.
    let wheel = format!("Z:{}", path::absolute(wheel)?.display());
    let offline = ["--isolated", "--no-index", "--disable-pip-version-check", "--no-cache-dir"];
    wine.run_module("pip", &[&["install", "--force-reinstall", &wheel], &offline[..]].concat())?;
    wine.run_module("pytest", &["--quiet"])
}

/// A Wine prefix with a Python beside it. Dropping this ends every process of that prefix.
struct Wine {
    /// Starts in the package's folder, with the environment that selects the prefix.
    sh: Shell,
    dir: PathBuf,
}

impl Wine {
    fn new(dir: PathBuf) -> Result<Self> {
        let sh = workspace::shell()?;
        sh.change_dir(PACKAGE_DIR);
        sh.set_var("WINEPREFIX", dir.join("prefix"));
        sh.set_var("WINEDEBUG", "-all");
        sh.set_var("WINEDLLOVERRIDES", DLL_OVERRIDES.join(";"));
        sh.set_var("DISPLAY", "");
        // Wine stores file names in the locale's encoding. Python still sees code page 1252.
        sh.set_var("LC_ALL", "C.UTF-8");
        Ok(Self { sh, dir })
    }

    /// Makes the prefix and the Python, unless a complete and up-to-date pair exists.
    fn set_up(&self, host_python: &Path) -> Result<()> {
        let sh = &self.sh;
        // An interrupted run may have left processes behind.
        self.stop();
        let recipe = [
            cmd!(sh, "wine --version").read()?,
            format!("Python {PYTHON_VERSION} with {WINDOWS_REQUIREMENTS:?}"),
            sh.read_file(REQUIREMENTS)?,
            BCRYPT_SOURCE.into(),
        ]
        .join("\n");
        let recipe_path = self.dir.join("recipe");
        if sh.read_file(&recipe_path).is_ok_and(|found| found == recipe) {
            return Ok(());
        }
        // Remove the recipe first, so that a half-deleted folder never looks complete.
        sh.remove_path(&recipe_path)?;
        sh.remove_path(&self.dir)?;
        sh.create_dir(&self.dir)?;
        self.create_python(host_python)?;
        self.create_prefix()?;
        Ok(sh.write_file(recipe_path, recipe)?)
    }

    fn create_python(&self, host_python: &Path) -> Result<()> {
        let (sh, dir) = (&self.sh, self.dir.join("python"));
        cmd!(sh, "micromamba --version")
            .read()
            .context("the tests under Wine need micromamba in PATH, to get a Windows Python")?;
        cmd!(sh, "micromamba create --yes --quiet --prefix {dir} --platform win-64")
            .args(["--override-channels", "--channel", "conda-forge"])
            .arg(format!("python={PYTHON_VERSION}"))
            .run()?;
        // micromamba puts pip where a Linux Python would look. To Windows, `lib` and `Lib` are the
        // same name, so remove that copy and install another one.
        sh.remove_path(dir.join("lib"))?;
        cmd!(sh, "{host_python} -m pip install --quiet --no-compile --disable-pip-version-check")
            .args(["--platform", "win_amd64", "--python-version", PYTHON_VERSION])
            .args(["--only-binary", ":all:", "--requirement", REQUIREMENTS, "pip"])
            .args(WINDOWS_REQUIREMENTS)
            .arg("--target")
            .arg(dir.join("Lib/site-packages"))
            .run()?;
        Ok(())
    }

    fn create_prefix(&self) -> Result<()> {
        let sh = &self.sh;
        // The first program to run creates the prefix. Wine 8 would claim to be Windows 7.
        cmd!(sh, "wine winecfg -v win10").run()?;
        let dll = self.dir.join("prefix/drive_c/windows/system32/bcryptprimitives.dll");
        if !dll.exists() {
            cmd!(sh, "x86_64-w64-mingw32-gcc -shared -o {dll} -x c - -ladvapi32")
                .stdin(BCRYPT_SOURCE)
                .run()?;
        }
        // The registry reaches the disk when the server exits.
        Ok(cmd!(sh, "wineserver --wait").run()?)
    }

    /// Runs `python -m MODULE` with the Windows Python.
    fn run_module(&self, module: &str, args: &[&str]) -> Result<()> {
        let python = self.dir.join("python/python.exe");
        // Without cached bytecode, each process that a test starts would compile its imports again.
        let command = cmd!(self.sh, "wine {python} -u -m {module} {args...}")
            .env_remove("PYTHONDONTWRITEBYTECODE")
            .env("PYTHONPYCACHEPREFIX", r"C:\bytecode");
        eprintln!("$ {command}");
        // Under Wine 8, Python cannot start if a standard stream is a regular file, such as a log.
        let (mut output, pipe) = io::pipe()?;
        let mut child = Command::from(command)
            .stdin(Stdio::null())
            .stdout(pipe.try_clone()?)
            .stderr(pipe)
            .spawn()?;
        // Wine's services inherit the pipe, so the output ends only when they do.
        let copier = thread::spawn(move || io::copy(&mut output, &mut io::stdout()));
        let status = child.wait()?;
        self.stop();
        copier.join().expect("io::copy does not panic")?;
        ensure!(status.success(), "{module} failed under Wine: {status}");
        Ok(())
    }

    /// Ends the prefix's server and processes, and waits for them. Other prefixes are not affected.
    fn stop(&self) {
        for flag in ["--kill", "--wait"] {
            // These fail if no server is running, or if the prefix does not exist yet.
            cmd!(self.sh, "wineserver {flag}").quiet().ignore_stderr().run().ok();
        }
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.stop();
    }
}
