//! Reading and writing the user's files. A write is whole or absent, and loses nothing of theirs.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use carryfree::{Error, ErrorKind, Result};
use tempfile::NamedTempFile;

/// Far above the largest manifest or Verilog file that we write.
const MAX_FILE_BYTES: u64 = 64 << 20;

pub fn io_error(verb: &str, path: &Path, cause: &io::Error) -> Error {
    let help = match cause.kind() {
        io::ErrorKind::NotFound => "check the path",
        io::ErrorKind::StorageFull => "free some space, or choose another folder",
        io::ErrorKind::IsADirectory => "name a file, not a folder",
        _ => "check the path and its permissions, or choose another",
    };
    Error::new(ErrorKind::Io, format!("cannot {verb} {}: {cause}", path.display())).with_help(help)
}

/// A text file without its byte order mark: UTF-8, or UTF-16 as Windows tools save it.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| io_error("read", path, &cause))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let message = format!("{} is larger than {} MiB", path.display(), MAX_FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message).with_help("check the path"));
    }
    decode(&bytes).ok_or_else(|| {
        Error::new(ErrorKind::Invalid, format!("{} is not UTF-8 text", path.display()))
            .with_help("save it as UTF-8")
    })
}

fn decode(bytes: &[u8]) -> Option<String> {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks();
        let units: Vec<_> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_| odd.is_empty())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    }
}

/// Replaces a file in one step, making its folder if need be. An equal file is left untouched.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        // A device or a pipe, such as /dev/stdout, is written to and never replaced.
        return fs::write(path, text).map_err(|cause| io_error("write", path, &cause));
    }
    if holds(path, text) { Ok(()) } else { publish(stage(path, text)?, path) }
}

pub fn holds(path: &Path, text: &str) -> bool {
    fs::metadata(path).is_ok_and(|found| found.len() == text.len() as u64)
        && fs::read(path).is_ok_and(|found| found == text.as_bytes())
}

/// Writes the text beside its place, under a name that goes away unless it is published.
pub fn stage(path: &Path, text: &str) -> Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(|cause| io_error("make the folder", folder, &cause))?;
    let mut builder = tempfile::Builder::new();
    builder.prefix(".carryfree-").suffix(".tmp");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // tempfile adds the temporary name to its errors, which would only confuse.
    let mut file = builder
        .tempfile_in(folder)
        .map_err(|cause| io_error("write", path, &cause.kind().into()))?;
    let written = file.as_file_mut().write_all(text.as_bytes());
    written.and_then(|()| file.as_file().sync_data()).map_err(|e| io_error("write", path, &e))?;
    Ok(file)
}

pub fn publish(staged: NamedTempFile, path: &Path) -> Result<()> {
    staged.persist(path).map(drop).map_err(|failure| io_error("write", path, &failure.error))
}

/// A path as it is typed in a shell.
pub fn as_typed(path: &Path) -> String {
    let path = path.to_string_lossy();
    let is_plain = path.chars().all(|letter| letter.is_alphanumeric() || "/_-.".contains(letter));
    if is_plain { path.into_owned() } else { format!("'{}'", path.replace('\'', "'\\''")) }
}

/// The same error, with where it was found before its message.
pub fn placed(place: impl std::fmt::Display, error: &Error) -> Error {
    let placed = Error::new(error.kind(), format!("{place}: {error}"));
    error.help().into_iter().fold(placed, Error::with_help)
}
