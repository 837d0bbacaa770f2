//! The folder in which tools run.

use std::fs;
use std::io;
use std::path::Path;

use carryfree_generator::{Error, ErrorKind, Result};
use tempfile::TempDir;

use crate::guard::{Guard, Standing, io_error};

/// One of a design's files, in Verilog or VHDL.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its path in the manifest.
    pub name: String,
    /// What it holds.
    pub text: String,
}

/// A temporary folder with a plain path: ABC and make fail on one with a space or a quote.
pub struct Scratch(TempDir);

pub(crate) fn is_plain(text: &str) -> bool {
    text.chars().all(|letter| letter.is_ascii_alphanumeric() || "/_-.".contains(letter))
}

impl Scratch {
    /// Makes one in the first temporary folder that will do.
    pub fn new() -> Result<Self> {
        let wanted = std::env::temp_dir();
        let make = |parent: &Path| tempfile::Builder::new().prefix("carryfree-").tempdir_in(parent);
        let usual = [wanted.as_path(), Path::new("/tmp"), Path::new("/var/tmp")];
        let real = usual.iter().filter_map(|parent| parent.canonicalize().ok());
        let mut plain = real.filter(|parent| parent.to_str().is_some_and(is_plain));
        let made = plain.find_map(|parent| make(&parent).ok()).map_or_else(|| make(&wanted), Ok);
        made.map(Self).map_err(|cause| {
            io_error("make a folder in", &wanted, &cause.kind().into())
                .with_help("set TMPDIR to a folder that can be written")
        })
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, and its folder if need be.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path().join(name);
        let folder = fs::create_dir_all(path.parent().unwrap_or(self.path()));
        folder.and_then(|()| fs::write(&path, contents)).map_err(|e| io_error("write", &path, &e))
    }

    /// Reads a file that a tool should have written.
    pub fn read(&self, name: &str) -> Result<String> {
        let bytes = fs::read(self.path().join(name)).map_err(|cause| {
            Error::new(ErrorKind::Tool, format!("a tool did not write its {name}: {cause}"))
                .with_help("`carryfree doctor` shows the tools in use")
        })?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Makes a file from elsewhere appear under a plain name.
    pub fn link(&self, name: &str, original: &Path) -> Result<()> {
        let linked = original.canonicalize().and_then(|real| link(&real, &self.path().join(name)));
        linked.map_err(|cause| io_error("read", original, &cause))
    }

    /// Copies sources into `rtl/`, under their own names where those are plain; gives the paths.
    pub fn add_sources(&self, sources: &[Source]) -> Result<Vec<String>> {
        self.add_with_ending(sources, ".v")
    }

    /// The same for VHDL.
    #[doc(hidden)]
    pub fn add_vhdl(&self, sources: &[Source]) -> Result<Vec<String>> {
        self.add_with_ending(sources, ".vhd")
    }

    fn add_with_ending(&self, sources: &[Source], ending: &str) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        for (index, source) in sources.iter().enumerate() {
            let own = format!("rtl/{}", source.name.rsplit('/').next().unwrap_or_default());
            let will_do = is_plain(&own) && own.ends_with(ending) && !paths.contains(&own);
            let path = if will_do { own } else { format!("rtl/{index}/source{ending}") };
            self.write(&path, &source.text)?;
            paths.push(path);
        }
        Ok(paths)
    }

    /// Copies one file out, so that it arrives whole or not at all.
    pub fn export(&self, name: &str, to: &Path) -> Result<()> {
        let bytes = fs::read(self.path().join(name))
            .map_err(|cause| io_error("write", to, &cause.kind().into()))?;
        let guard = Guard { force: true, elsewhere: "", standing: &|_, _| Standing::Unedited };
        guard.write(&[(to.to_owned(), bytes)]).map(drop)
    }
}

fn link(original: &Path, place: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(original, place);
    #[cfg(not(unix))]
    return fs::copy(original, place).map(drop);
}
