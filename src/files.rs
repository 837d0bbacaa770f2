//! Reading the user's files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use carryfree::{Error, ErrorKind, Result};
use carryfree_tools::guard::io_error;

/// Far above the largest manifest or Verilog file that we write.
const MAX_FILE_BYTES: u64 = 256 << 20;
const UTF8_MARK: &[u8] = &[0xEF, 0xBB, 0xBF];

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| io_error("read", path, &cause))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let message = format!("{} is larger than {} MiB", path.display(), MAX_FILE_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message).with_help("check the path"));
    }
    Ok(bytes)
}

/// Takes UTF-8, and what Windows tools write: a byte order mark, or UTF-16 with one.
pub fn read_text(path: &Path) -> Result<String> {
    decode(&read(path)?).ok_or_else(|| {
        Error::new(ErrorKind::Invalid, format!("{} is not UTF-8 text", path.display()))
            .with_help("save it as UTF-8")
    })
}

/// The text, and a warning if other tools will not take the file. They pass over any bytes in a comment.
pub fn read_source(path: &Path) -> Result<(String, Option<String>)> {
    let bytes = read(path)?;
    let text = decode(&bytes).unwrap_or_else(|| {
        String::from_utf8_lossy(bytes.strip_prefix(UTF8_MARK).unwrap_or(&bytes)).into_owned()
    });
    let has_mark =
        [UTF8_MARK, &[0xFF, 0xFE], &[0xFE, 0xFF]].iter().any(|mark| bytes.starts_with(mark));
    let warning = has_mark.then(|| {
        format!(
            "{} begins with a byte order mark, which Icarus, GHDL and Yosys cannot read. They were given a copy without it; \
             save the file as UTF-8 without one",
            path.display()
        )
    });
    Ok((text, warning))
}

pub fn decode(bytes: &[u8]) -> Option<String> {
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
