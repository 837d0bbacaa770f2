//! Reads `carryfree.toml`. A design's keys go through the parser of `generate`'s options, so the two
//! cannot drift apart.

mod wording;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use carryfree::{Error, ErrorKind, Extra, Result};
use clap::error::ContextKind;
use clap::{ArgAction, Args, Command, FromArgMatches};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::files::placed;
use crate::options::DesignOptions;
use wording::error_in_keys;
pub use wording::in_keys;

const FORMAT: &str = "1";
const MAX_BYTES: usize = 1 << 20;
const MAX_DESIGNS: usize = 1000;
/// The most characters of the user's that a message repeats.
const MAX_SHOWN: usize = 100;
pub const EXAMPLE: &str =
    "a line [[design]], and under it keys such as in = \"a,b:s8\" and expr = \"z = a*b\"";
/// Words that are taken for a key, each with that key and what it is for.
const MISNOMERS: [(&[&str], &str); 4] = [
    (&["target", "device"], "for, which names the device"),
    (&["formula"], "expr, which holds the formula"),
    (&["input", "inputs"], "in, which declares the inputs"),
    (&["clock", "frequency"], "mhz, which names the clock"),
];

/// One `[[design]]`. Its paths are ready to open.
pub struct Entry {
    pub line: usize,
    /// Each key with its line.
    keys: BTreeMap<String, usize>,
    pub options: DesignOptions,
    pub out: PathBuf,
    pub emit: Vec<Extra>,
}

impl Entry {
    /// An error of this design, in the terms of the project file at `path`.
    pub fn fault(&self, path: &Path, error: &Error) -> Error {
        let name = self.options.module.name.as_ref().map(|name| shortened(name, MAX_SHOWN));
        let design = name.map_or(String::new(), |name| format!(": design {name}"));
        let place = format!("{}:{}{design}", path.display(), self.line_of(error));
        placed(place, &error_in_keys(error))
    }

    /// The line of the first of its keys that an error names as an option, or else its own.
    fn line_of(&self, error: &Error) -> usize {
        let text = format!("{error} {}", error.help().unwrap_or_default());
        let words = text.split(|letter: char| !letter.is_ascii_alphabetic() && letter != '-');
        let mut lines = words.filter_map(|word| self.keys.get(word.strip_prefix("--")?));
        lines.next().copied().unwrap_or(self.line)
    }
}

type Key<'a> = Spanned<DeString<'a>>;
type Setting<'a> = Spanned<DeValue<'a>>;

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    generate: Command,
}

/// `path` is where the text comes from.
pub fn parse(path: &Path, text: &str) -> Result<Vec<Entry>> {
    let too_large = |what: String| {
        Err(Error::new(ErrorKind::TooLarge, format!("{} {what}", path.display()))
            .with_help("split it into several project files"))
    };
    if text.len() > MAX_BYTES {
        return too_large(format!("is larger than {} MiB", MAX_BYTES >> 20));
    }
    let mut reader = Reader { path, text, generate: design_parser() };
    let top = DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or(0..0);
        let line = text.lines().nth(reader.line(&span) - 1).unwrap_or("");
        reader.fault(span, error.message(), &syntax_help(line, error.message()))
    })?;
    let top = top.get_ref();
    // A later format may have other keys, so this comes first.
    top.get("format").map(|format| reader.format(format)).transpose()?;
    let (mut out, mut emit, mut designs) = (reader.beside("rtl-out"), Vec::new(), &[][..]);
    for (key, value) in in_order(top) {
        match (&key.get_ref()[..], value.get_ref()) {
            ("format", _) => {}
            ("out", _) => out = reader.beside(&reader.scalar(value)?),
            ("emit", _) => emit = reader.extras(value)?,
            ("design", DeValue::Array(tables)) => designs = tables,
            ("design", _) => return Err(reader.not_a_design(key.span())),
            (name, _) => {
                let help = "a design's keys go under a line [[design]]; above it, only format, out and emit";
                return Err(reader.fault(
                    key.span(),
                    &format!("{name:?} is no key of the whole project"),
                    help,
                ));
            }
        }
    }
    if designs.len() > MAX_DESIGNS {
        return too_large(format!("has more than {MAX_DESIGNS} designs"));
    } else if designs.is_empty() {
        return Err(Error::new(ErrorKind::Invalid, format!("{} has no design", path.display()))
            .with_help(format!("add {EXAMPLE}")));
    }
    designs.iter().map(|design| reader.entry(design, &out, &emit)).collect()
}

fn syntax_help(line: &str, message: &str) -> String {
    // A pasted quote, minus sign or space looks right, so it is named.
    let odd = line.chars().find(|&letter| !letter.is_ascii() && !letter.is_alphabetic());
    let line = shortened(line.trim(), MAX_SHOWN);
    let setting = line.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
    match (odd, setting) {
        _ if line == "[design]" => "begin each design with [[design]], in double brackets".into(),
        _ if message.starts_with("duplicate key") => {
            "give a key once; several values go in a list, as in `in = [\"a:s8\", \"b:u4\"]`".into()
        }
        (Some(odd), _) => format!("outside quotes, TOML takes only ASCII; this line has {odd:?}"),
        (_, Some((key, value))) if !value.is_empty() && !value.contains(['"', '\'', '[', '#']) => {
            format!("the file must be TOML, in which text has quotes: {key} = \"{value}\"")
        }
        _ => "the file must be TOML, in which text has quotes: digits = \"-5..5\"".into(),
    }
}

fn design_parser() -> Command {
    DesignOptions::augment_args(Command::new("").no_binary_name(true)).disable_help_flag(true)
}

fn in_order<'a, 'b>(table: &'a DeTable<'b>) -> Vec<(&'a Key<'b>, &'a Setting<'b>)> {
    let mut pairs: Vec<_> = table.iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    pairs
}

fn shortened(text: &str, limit: usize) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(limit).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

impl Reader<'_> {
    fn line(&self, span: &Range<usize>) -> usize {
        1 + self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count()
    }

    /// An error that names a line, and shows it.
    fn fault(&self, span: Range<usize>, message: &str, help: &str) -> Error {
        let (path, line) = (self.path.display(), self.line(&span));
        let source = shortened(self.text.lines().nth(line - 1).unwrap_or("").trim(), MAX_SHOWN);
        let message = shortened(message, 2 * MAX_SHOWN);
        Error::new(ErrorKind::Invalid, format!("{path}:{line}: {message}\n  {line} | {source}"))
            .with_help(help)
    }

    fn not_a_design(&self, span: Range<usize>) -> Error {
        self.fault(span, "a design must be a table in double brackets", &format!("write {EXAMPLE}"))
    }

    fn beside(&self, path: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(path)
    }

    fn format(&self, value: &Setting) -> Result<()> {
        let (message, help) = match self.scalar(value)? {
            format if format == FORMAT => return Ok(()),
            format if format.parse().is_ok_and(|format: u64| format > 0) => (
                format!("the project file has format {format}, and this version reads {FORMAT}"),
                "install a later carryfree".into(),
            ),
            format => {
                (format!("there is no format {format:?}"), format!("write format = {FORMAT}"))
            }
        };
        Err(self.fault(value.span(), &message, &help))
    }

    /// Text or a number, as it would be typed after an option.
    fn scalar(&self, value: &Setting) -> Result<String> {
        let text = match value.get_ref() {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Integer(number) if number.radix() == 10 => Some(number.as_str().into()),
            DeValue::Integer(number) => {
                i128::from_str_radix(number.as_str(), number.radix()).ok().map(|n| n.to_string())
            }
            // The digits as written: 1.1 is no float here, but 11/10.
            DeValue::Float(number) => Some(number.as_str().into()),
            _ => None,
        };
        text.ok_or_else(|| {
            self.fault(value.span(), "expected text or a number", "put text in quotes")
        })
    }

    fn extras(&self, value: &Setting) -> Result<Vec<Extra>> {
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items);
        let mut extras = Vec::new();
        for item in items {
            for name in self.scalar(item)?.split(',') {
                let wrong = |error: Error| {
                    let error = error_in_keys(&error);
                    self.fault(item.span(), &error.to_string(), error.help().unwrap_or_default())
                };
                extras.push(name.trim().parse().map_err(wrong)?);
            }
        }
        Ok(extras)
    }

    fn entry(&mut self, design: &Setting, out: &Path, emit: &[Extra]) -> Result<Entry> {
        let table = design.get_ref().as_table().ok_or_else(|| self.not_a_design(design.span()))?;
        let (mut out, mut emit) = (out.to_owned(), emit.to_vec());
        let (mut arguments, mut keys) = (Vec::new(), BTreeMap::new());
        let mut options = DesignOptions::default();
        for (key, value) in in_order(table) {
            let name = key.get_ref().replace('_', "-");
            if keys.insert(name.clone(), self.line(&key.span())).is_some() {
                return Err(self.fault(key.span(), &format!("{name} is given twice"), "keep one"));
            }
            match &name[..] {
                "out" => out = self.beside(&self.scalar(value)?),
                "emit" => emit = self.extras(value)?,
                _ => {
                    // Parsing after each key puts an error at the key that caused it.
                    arguments.extend(self.arguments(&name, key, value)?);
                    let matches = self.generate.try_get_matches_from_mut(&arguments);
                    options = matches
                        .and_then(|matches| DesignOptions::from_arg_matches(&matches))
                        .map_err(|usage| self.refused(&usage, value))?;
                }
            }
        }
        options.system.rule = options.system.rule.map(|rule| self.beside(&rule.to_string_lossy()));
        for part in &mut options.cells.liberty {
            *part = self.beside(&part.to_string_lossy());
        }
        Ok(Entry { line: self.line(&design.span()), keys, options, out, emit })
    }

    fn refused(&self, usage: &clap::Error, value: &Setting) -> Error {
        let message = crate::output::usage(usage).err().map_or(String::new(), |e| e.to_string());
        // clap names an option as '--stages <S>'.
        let options = [ContextKind::InvalidArg, ContextKind::PriorArg].map(|kind| usage.get(kind));
        let message =
            options.iter().flatten().map(ToString::to_string).fold(message, |text, option| {
                let key = option.trim_start_matches('-').split(' ').next().unwrap_or_default();
                text.replace(&format!("'{option}'"), &format!("`{key}`"))
            });
        self.fault(value.span(), &message, "`carryfree generate --help` describes each key")
    }

    /// A key and its value as options of `generate`: none for a switch that is off.
    fn arguments(&self, name: &str, key: &Key, value: &Setting) -> Result<Vec<String>> {
        let Some(option) = self.generate.get_arguments().find(|arg| arg.get_long() == Some(name))
        else {
            let known = self.generate.get_arguments().filter_map(clap::Arg::get_long);
            let known: Vec<_> = known.chain(["out", "emit"]).collect();
            let likeness = |known: &str| strsim::jaro(known, &shortened(name, 40).to_lowercase());
            let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let meant = MISNOMERS.iter().find(|own| own.0.contains(&name)).map(|own| &own.1);
            let help = match meant.or(nearest.filter(|known| likeness(known) > 0.8)) {
                Some(nearest) => format!("did you mean {nearest}?"),
                None => format!("a design's keys are {}", known.join(", ")),
            };
            return Err(self.fault(key.span(), &format!("unknown key {:?}", key.get_ref()), &help));
        };
        match (value.get_ref(), option.get_action().takes_values()) {
            (DeValue::Boolean(on), false) => {
                Ok(on.then(|| format!("--{name}")).into_iter().collect())
            }
            (_, false) => {
                let help = format!("write {name} = true or {name} = false");
                Err(self.fault(value.span(), &format!("{name} is a switch"), &help))
            }
            (DeValue::Array(items), true) if name.ends_with("digits") => {
                let items =
                    items.iter().map(|item| self.scalar(item)).collect::<Result<Vec<_>>>()?;
                Ok(vec![format!("--{name}=[{}]", items.join(", "))])
            }
            (DeValue::Array(items), true) if matches!(option.get_action(), ArgAction::Append) => {
                items.iter().map(|item| Ok(format!("--{name}={}", self.scalar(item)?))).collect()
            }
            (_, true) => Ok(vec![format!("--{name}={}", self.scalar(value)?)]),
        }
    }
}
