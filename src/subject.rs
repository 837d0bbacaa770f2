//! The design that a command works on: a manifest and its files on disk, or options of `generate`.

use std::io::Read;
use std::path::{Path, PathBuf};

use carryfree::{Design, Error, ErrorKind, Manifest, Request, Result};
use carryfree_tools::{Keep, Source};
use clap::Args;

use crate::design_files::write_design;
use crate::files::{as_typed, placed, read_text};
use crate::options::DesignOptions;

#[derive(Args)]
pub struct SubjectOptions {
    /// The .json file that `generate` wrote; or give the options of `generate` instead
    manifest: Option<PathBuf>,
    /// With the options of `generate`: also write the design, into this folder
    #[arg(long, value_name = "DIR", help_heading = "Files")]
    out: Option<PathBuf>,
    /// Replace files that carryfree did not write
    #[arg(long, help_heading = "Files")]
    force: bool,
    #[command(flatten)]
    design: DesignOptions,
}

pub struct Subject {
    pub manifest: Manifest,
    pub sources: Vec<Source>,
}

impl From<&Design> for Subject {
    fn from(design: &Design) -> Self {
        let manifest = design.manifest().clone();
        let files = design.files().into_iter().filter(|file| manifest.files.contains(&file.0));
        Self { sources: files.map(|(name, text)| Source { name, text }).collect(), manifest }
    }
}

fn read_manifest(path: &Path) -> Result<Manifest> {
    Manifest::from_json(&read_text(path)?).map_err(|error| placed(path.display(), &error))
}

impl SubjectOptions {
    /// The manifest's path, unless the design is given by options.
    fn manifest(&self) -> Result<Option<&Path>> {
        let wrong = |message: &str, help: &str| {
            Err(Error::new(ErrorKind::Invalid, message).with_help(help))
        };
        match (&self.manifest, self.design == DesignOptions::default()) {
            (None, true) => {
                wrong("no design is named", "name a manifest, or give --base and --width")
            }
            (Some(_), false) => wrong(
                "a manifest and the options of `generate` are both given",
                "leave out the options to use the files on disk, or the manifest to make a new design",
            ),
            (manifest, _) => Ok(manifest.as_deref()),
        }
    }

    pub fn load(&self) -> Result<Subject> {
        let Some(path) = self.manifest()? else {
            let design = self.design.request()?.generate()?;
            if let Some(out) = &self.out {
                let manifest = format!("{}.json", design.manifest().module);
                write_design(out, &design.files(), &manifest, self.force)?;
            }
            return Ok(Subject::from(&design));
        };
        let manifest = read_manifest(path)?;
        let source = |name: &String| {
            let help =
                format!("{} names that file; `carryfree generate` makes it again", path.display());
            let text =
                read_text(&path.with_file_name(name)).map_err(|error| error.with_help(help))?;
            Ok(Source { name: name.clone(), text })
        };
        Ok(Subject { sources: manifest.files.iter().map(source).collect::<Result<_>>()?, manifest })
    }

    /// The request, and its width if it has one.
    pub fn request(&self) -> Result<(Request, Option<u64>)> {
        match self.manifest()? {
            Some(path) => Ok((read_manifest(path)?.request, None)),
            None => Ok((self.design.request()?, self.design.block.width)),
        }
    }

    /// The manifest as it is typed in a shell, or a stand-in for the options.
    pub fn as_typed(&self) -> String {
        self.manifest.as_deref().map_or("OPTIONS".into(), as_typed)
    }

    /// The folder under which results go by default.
    pub fn folder(&self) -> PathBuf {
        let beside = self.manifest.as_ref().map(|path| path.with_file_name(""));
        self.out.clone().or(beside).unwrap_or_else(|| "rtl-out".into())
    }

    pub fn keep(&self, folder: PathBuf) -> Keep {
        Keep { folder, force: self.force }
    }

    /// Fails if the path holds a file that has none of these marks near its start.
    pub fn may_replace(&self, path: &Path, marks: &[&str]) -> Result<()> {
        let mut start = Vec::new();
        if path.is_file() && !self.force {
            // A file that cannot be read fails later, when it is written.
            let _ =
                std::fs::File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
        }
        let start = String::from_utf8_lossy(&start);
        if start.is_empty() || marks.iter().any(|mark| start.contains(mark)) {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Io,
            format!("{} exists, and carryfree did not write it", path.display()),
        )
        .with_help("choose another name, or replace it with --force"))
    }
}
