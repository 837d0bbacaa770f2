//! A formula's text, and errors that point into it.

use crate::error::{Error, ErrorKind};

/// The characters of a long line that are shown on each side of a place.
const SHOWN: usize = 44;

/// The text of one option.
#[derive(Clone, Copy)]
pub struct OptionText<'a> {
    pub option: &'static str,
    pub text: &'a str,
}

/// Some bytes of an option's text.
#[derive(Clone, Copy)]
pub struct Spot<'a> {
    pub source: OptionText<'a>,
    pub start: usize,
    pub end: usize,
}

impl Spot<'_> {
    /// From here to the end of a later spot.
    pub fn through(self, last: Spot) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn invalid(self, message: &str, help: &str) -> Error {
        self.error(ErrorKind::Invalid, message, help)
    }

    pub fn too_large(self, message: &str, help: &str) -> Error {
        self.error(ErrorKind::TooLarge, message, help)
    }

    pub fn placed(self, error: Error) -> Error {
        error.before(&self.place())
    }

    fn error(self, kind: ErrorKind, message: &str, help: &str) -> Error {
        self.placed(Error::new(kind, message).with_help(help))
    }

    /// The lines that follow an error's message.
    pub fn place(self) -> String {
        let (text, is_break) = (self.source.text, ['\n', '\r']);
        let first = text[..self.start].rfind(is_break).map_or(0, |end| end + 1);
        let last = text[self.start..].find(is_break).map_or(text.len(), |end| self.start + end);
        let line = text[..self.start].replace("\r\n", "\n").matches(is_break).count() + 1;
        let letters: Vec<_> = text[first..last].chars().map(shown).collect();
        let column = text[first..self.start].chars().count();
        let length = text[self.start..self.end.min(last)].chars().count().clamp(1, SHOWN);

        let (from, to) = (column.saturating_sub(SHOWN), letters.len().min(column + SHOWN));
        let dots = |is_cut: bool| if is_cut { "..." } else { "" };
        let excerpt: String = letters[from..to].iter().collect();
        let (before, after) = (dots(from > 0), dots(to < letters.len()));
        let marks = " ".repeat(before.len() + column - from) + &"^".repeat(length);
        let place = format!("{}, line {line}, column {}", self.source.option, column + 1);
        format!("\n  in {place}:\n    {before}{excerpt}{after}\n    {marks}")
    }
}

/// A character that takes one column, and does nothing to a terminal.
fn shown(letter: char) -> char {
    match letter {
        _ if letter.is_whitespace() || letter == '\u{feff}' => ' ',
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => '?',
        _ if letter.is_control() => '?',
        _ => letter,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_counted_in_characters_and_a_long_line_is_cut() {
        let text = format!("y = a\r\nz = {}\u{2212}bad{}", "a+".repeat(40), "+a".repeat(40));
        let start = text.find("bad").unwrap();
        let spot =
            Spot { source: OptionText { option: "--expr", text: &text }, start, end: start + 3 };
        let message = spot.invalid("no", "").to_string();
        let lines: Vec<_> = message.lines().collect();
        assert_eq!(lines[1], "  in --expr, line 2, column 86:");
        assert!(lines[2].starts_with("    ...") && lines[2].ends_with("..."));
        assert_eq!(lines[2].chars().position(|letter| letter == 'b'), lines[3].find("^^^"));
    }
}
