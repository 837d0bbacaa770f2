//! Finds a Liberty file, and reads the little of it that the flow needs.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use carryfree_generator::{Error, ErrorKind, Result};

const VARIABLE: &str = "CARRYFREE_LIBERTY";

/// Where packages put the OSU 0.18 um cells.
const INSTALLED: [&str; 2] = [
    "/usr/share/qflow/tech/osu018/osu018_stdcells.lib",
    "/usr/local/share/qflow/tech/osu018/osu018_stdcells.lib",
];

/// The Liberty file that is used when none is named: that of `CARRYFREE_LIBERTY`, or an open one.
pub fn find_liberty() -> Result<PathBuf> {
    let set = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
    set.or_else(|| INSTALLED.iter().map(PathBuf::from).find(|path| path.is_file())).ok_or_else(|| {
        Error::new(ErrorKind::Tool, "no library of standard cells is installed").with_help(format!(
            "install one with `sudo apt-get install qflow-tech-osu018`, or name yours with --liberty or in {VARIABLE}"
        ))
    })
}

pub struct Liberty {
    pub name: String,
    pub flip_flops: BTreeSet<String>,
    /// The weakest inverter, which drives each input.
    pub driver: Option<String>,
}

/// The name in `(name)` or `("name")` at the start of the text.
fn argument(text: &str) -> Option<&str> {
    let name = text.trim_start().strip_prefix('(')?.split_once(')')?.0.trim().trim_matches('"');
    name.chars()
        .all(|letter| letter.is_ascii_alphanumeric() || "_.-".contains(letter))
        .then_some(name)
}

/// Each group of this kind: its name, and the text up to the next one.
fn groups<'a>(text: &'a str, kind: &str) -> Vec<(&'a str, &'a str)> {
    let is_word =
        |at: usize| !text[..at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    let starts = text.match_indices(kind).filter(|found| is_word(found.0));
    let starts: Vec<_> =
        starts.filter_map(|(at, _)| Some((argument(&text[at + kind.len()..])?, at))).collect();
    let ends = starts.iter().skip(1).map(|start| start.1).chain([text.len()]);
    starts.iter().zip(ends).map(|(&(name, start), end)| (name, &text[start..end])).collect()
}

fn attribute<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let values = text.match_indices(name).filter(|(at, _)| !text[..*at].ends_with('_'));
    let mut values =
        values.filter_map(|(at, _)| text[at + name.len()..].trim_start().strip_prefix(':'));
    Some(values.next()?.split([';', '\n']).next()?.trim().trim_matches('"'))
}

impl Liberty {
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |why: String| {
            Error::new(ErrorKind::Io, format!("cannot read {}: {why}", path.display()))
                .with_help("name a Liberty file (.lib) that is not compressed")
        };
        if !fs::metadata(path).map_err(|cause| unreadable(cause.to_string()))?.is_file() {
            return Err(unreadable("it is not a file".into()));
        }
        let bytes = fs::read(path).map_err(|cause| unreadable(cause.to_string()))?;
        Self::parse(&String::from_utf8_lossy(&bytes))
            .ok_or_else(|| unreadable("it holds no library of cells".into()))
    }

    fn parse(text: &str) -> Option<Self> {
        let cells = groups(text, "cell");
        cells.first()?;
        let has_state = |body: &str| attribute(body, "clocked_on").is_some();
        let inverters = cells.iter().filter_map(|&(name, body)| {
            let function = attribute(body, "function")?.replace(['(', ')', ' '], "");
            let input = function.strip_prefix('!').or(function.strip_suffix('\''))?;
            let pins = groups(body, "pin");
            let is_inverter = pins.len() == 2 && pins.iter().any(|pin| pin.0 == input);
            let number = |name| attribute(body, name).and_then(|value| value.parse::<f64>().ok());
            is_inverter.then_some((number("area")?, name))
        });
        let weakest = inverters.min_by(|one, other| one.0.total_cmp(&other.0));
        Some(Self {
            name: groups(text, "library").first().map_or("the library", |library| library.0).into(),
            flip_flops: cells
                .iter()
                .filter(|cell| has_state(cell.1))
                .map(|cell| cell.0.into())
                .collect(),
            driver: weakest.map(|inverter| inverter.1.into()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_inverter_is_found_by_its_function_not_its_name() {
        let text = r#"library ("lib") {
            cell ("nand") { area : 1; pin (A) {} pin (B) {} pin (Y) { function : "!(A&B)"; } }
            cell (big) { area : 9; pin (A) {} pin (Y) { function : "(!A)"; } }
            cell(small) { area:2.5; pin("I") {} pin("ZN") { power_down_function : "!VDD"; function:"I'"; } }
            cell (reg) { area : 1; ff (IQ, IQN) { clocked_on : "CK"; } pin (Q) { function : "IQ"; } }
        }"#;
        let liberty = Liberty::parse(text).unwrap();
        assert_eq!((&*liberty.name, liberty.driver.as_deref()), ("lib", Some("small")));
        assert_eq!(liberty.flip_flops, BTreeSet::from(["reg".to_owned()]));
        assert!(Liberty::parse("module a; endmodule").is_none());
    }
}
