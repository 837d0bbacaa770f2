//! The folder in which tools run, and the folder in which their files are kept.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use carryfree_generator::{Error, ErrorKind, Result};
use tempfile::TempDir;

/// Lists the files that we put in a kept folder, which a later run may replace.
const MARKER: &str = ".carryfree-files";

/// One of a design's Verilog files.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its path in the manifest.
    pub name: String,
    /// What it holds.
    pub text: String,
}

/// Where to keep a run's files.
#[derive(Clone, Debug)]
pub struct Keep {
    /// The folder, which is made if need be.
    pub folder: PathBuf,
    /// Whether a file that an earlier run did not write may be replaced.
    pub force: bool,
}

/// A temporary folder with a plain path: ABC and make fail on one with a space or a quote.
pub struct Scratch(TempDir);

fn is_plain(text: &str) -> bool {
    text.chars().all(|letter| letter.is_ascii_alphanumeric() || "/_-.".contains(letter))
}

fn io_error(verb: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {verb} {}: {cause}", path.display()))
        .with_help("check the folder's permissions and its free space, or choose another")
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
        let mut paths = Vec::new();
        for (index, source) in sources.iter().enumerate() {
            let own = format!("rtl/{}", source.name.rsplit('/').next().unwrap_or_default());
            let will_do = is_plain(&own) && own.ends_with(".v") && !paths.contains(&own);
            let path = if will_do { own } else { format!("rtl/{index}/source.v") };
            self.write(&path, &source.text)?;
            paths.push(path);
        }
        Ok(paths)
    }

    /// Copies every file to a lasting folder, in place of those of the run before.
    pub fn keep(&self, keep: &Keep) -> Result<()> {
        let mut names = BTreeSet::new();
        list(self.path(), "", &mut names).map_err(|e| io_error("read", self.path(), &e))?;
        let marker = keep.folder.join(MARKER);
        let earlier = fs::read_to_string(&marker).unwrap_or_default();
        let inside = |name: &&str| is_plain(name) && !name.contains("..") && !name.starts_with('/');
        let earlier: BTreeSet<_> = earlier.lines().filter(inside).collect();
        for name in names.iter().filter(|name| !keep.force && !earlier.contains(name.as_str())) {
            let path = keep.folder.join(name);
            let same = || fs::read(&path).ok() == fs::read(self.path().join(name)).ok();
            if path.symlink_metadata().is_ok() && !same() {
                let message = format!("{} exists, and carryfree did not write it", path.display());
                return Err(Error::new(ErrorKind::Io, message)
                    .with_help("choose another folder with --keep, or replace it with --force"));
            }
        }
        let listing: String = names.iter().map(|name| format!("{name}\n")).collect();
        fs::create_dir_all(&keep.folder).map_err(|e| io_error("make", &keep.folder, &e))?;
        for stale in earlier.iter().filter(|name| !names.contains(**name)) {
            // One that has gone already is as good as removed.
            let _ = fs::remove_file(keep.folder.join(stale));
        }
        fs::write(&marker, listing).map_err(|cause| io_error("write", &marker, &cause))?;
        names.iter().try_for_each(|name| self.export(name, &keep.folder.join(name)))
    }

    /// Copies one file out, so that it arrives whole or not at all.
    pub fn export(&self, name: &str, to: &Path) -> Result<()> {
        let from = self.path().join(name);
        let folder =
            to.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let copy = || {
            if fs::metadata(to).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
                // A device or a pipe is written to, never replaced.
                return io::copy(&mut fs::File::open(&from)?, &mut fs::File::create(to)?).map(drop);
            }
            fs::create_dir_all(folder)?;
            let staged =
                tempfile::Builder::new().prefix(".carryfree-").make_in(folder, |path| {
                    match fs::read_link(&from) {
                        Ok(original) => link(&original, path),
                        Err(_) => fs::File::create_new(path).map(drop),
                    }
                })?;
            if !from.is_symlink() {
                fs::copy(&from, staged.path())?;
            }
            staged.persist(to).map_err(|failure| failure.error)
        };
        copy().map_err(|cause| io_error("write", to, &cause.kind().into()))
    }
}

fn link(original: &Path, place: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(original, place);
    #[cfg(not(unix))]
    return fs::copy(original, place).map(drop);
}

fn list(folder: &Path, prefix: &str, names: &mut BTreeSet<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{name}/"), names)?;
        } else {
            names.insert(name);
        }
    }
    Ok(())
}
