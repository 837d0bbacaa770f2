//! The generator's messages name options, as in `--width 16`. To the reader of a project file they name keys.

use carryfree::{Error, Extra};
use clap::Command;

use super::design_parser;

/// What follows a value in a sentence.
const PUNCTUATION: [char; 6] = [',', ';', ':', '.', ')', '?'];

pub fn error_in_keys(error: &Error) -> Error {
    let told = Error::new(error.kind(), in_keys(&error.to_string()));
    error.help().map(in_keys).into_iter().fold(told, Error::with_help)
}

/// The user's own text stays as it is, and so does a command: all that is in quotes or in an indented excerpt.
pub fn in_keys(text: &str) -> String {
    let parser = design_parser();
    let line = |line: &str| match line.starts_with("    ") {
        true => line.to_owned(),
        false => line_in_keys(&parser, line),
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn line_in_keys(parser: &Command, line: &str) -> String {
    let (mut told, mut rest) = (String::new(), line);
    while let Some(letter) = rest.chars().next() {
        let starts_word = told.is_empty() || told.ends_with([' ', '(']);
        let length = match starts_word.then(|| setting(parser, rest)).flatten() {
            Some((setting, length)) => {
                told += &setting;
                length
            }
            None => {
                let length = quotation(rest).map_or(letter.len_utf8(), str::len);
                told += &rest[..length];
                length
            }
        };
        rest = &rest[length..];
    }
    told
}

/// That with which the text starts, with its quotes.
fn quotation(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|letter| ['"', '`'].contains(letter))?;
    let mut ends = text.match_indices(quote).skip(1).map(|found| found.0);
    Some(&text[..=ends.find(|&end| !text[..end].ends_with('\\'))?])
}

/// The option with which the text starts, as a key with any value, and how much of the text that replaces.
fn setting(parser: &Command, text: &str) -> Option<(String, usize)> {
    let in_name = |letter: char| letter.is_ascii_lowercase() || letter == '-';
    let key = text.strip_prefix("--")?.split(|letter| !in_name(letter)).next()?;
    let (takes_value, choices) = match parser
        .get_arguments()
        .find(|arg| arg.get_long() == Some(key))
    {
        Some(option) => {
            let choices = option.get_possible_values();
            let names = choices.iter().map(|choice| choice.get_name().to_owned()).collect();
            (option.get_action().takes_values(), names)
        }
        None if key == "emit" => (true, Vec::from_iter(Extra::NAMES.iter().map(|&it| it.into()))),
        None => return None,
    };
    let after = text[2 + key.len()..].strip_prefix(' ').filter(|_| takes_value).unwrap_or("");
    let word = after.split(' ').next()?.trim_end_matches(PUNCTUATION);
    // A plain word may be the sentence's own, as in "--width or --bits".
    let is_value = choices.iter().any(|choice| choice == word)
        || word.contains(|letter: char| letter.is_ascii_digit() || "_/".contains(letter));
    let (value, length) = match quotation(after).filter(|quoted| quoted.starts_with('"')) {
        Some(quoted) => (quoted.to_owned(), quoted.len()),
        None if is_value && word.parse::<f64>().is_ok() => (word.to_owned(), word.len()),
        None if is_value && !word.starts_with(['\'', '[', '{']) => {
            (format!("{word:?}"), word.len())
        }
        None => return Some((format!("`{key}`"), 2 + key.len())),
    };
    Some((format!("`{key} = {value}`"), 3 + key.len() + length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_becomes_a_key_with_its_value() {
        for (text, told) in [
            ("use --width 16, or --mhz 87.5.", "use `width = 16`, or `mhz = 87.5`."),
            ("as in --in gain:s16, or", "as in `in = \"gain:s16\"`, or"),
            ("use --op sum or --digits -2..2", "use `op = \"sum\"` or `digits = \"-2..2\"`"),
            ("as in --expr \"z = a --wrap\"", "as in `expr = \"z = a --wrap\"`"),
            ("use --emit svg", "use `emit = \"svg\"`"),
            ("a smaller --width or --bits", "a smaller `width` or `bits`"),
            ("--wrap 2 times (--y-digits)", "`wrap` 2 times (`y-digits`)"),
            ("  in --expr, line 1", "  in `expr`, line 1"),
        ] {
            assert_eq!(in_keys(text), told);
        }
    }

    #[test]
    fn the_users_text_a_command_and_another_commands_option_stay() {
        for text in [
            "\"a \\\" --width\" is no base",
            "φ:\n    z = a --width 2",
            "z = a--width",
            "`carryfree explain --base 10` tells",
            "give --force or --carries -1..1 --",
            "a lone \" or `",
        ] {
            assert_eq!(in_keys(text), text);
        }
    }
}
