//! Splits a formula's text into symbols, and steps through them.

use num_bigint::BigInt;

use super::limits::{MAX_NAME, MAX_WORD_BITS};
use super::source::{OptionText, Spot};
use crate::error::{Error, Result};
use crate::numeration::{plain, quoted};

/// A symbol's text where a line ends, and where the whole text does.
pub const LINE_END: &str = "\n";
pub const END: &str = "";

const SIGNS: [&str; 22] = [
    "<<", ">>", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "?", ":", "=", "(", ")", "[", "]",
    ",", ";", LINE_END, END,
];
/// A longer run without a space gets one, so that a comment can be broken there.
const MAX_RUN: usize = 80;

#[derive(Clone)]
pub struct Symbol<'a> {
    /// In ASCII.
    pub text: String,
    pub spot: Spot<'a>,
    follows_space: bool,
}

impl Symbol<'_> {
    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }

    /// `None` unless it begins with a digit.
    pub fn number(&self) -> Option<Result<BigInt>> {
        let text =
            Some(&self.text).filter(|text| text.starts_with(|c: char| c.is_ascii_digit()))?;
        let text = text.replace('_', "").to_lowercase();
        let prefixed = [("0x", 16), ("0b", 2)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
        let (digits, radix) = prefixed.unwrap_or((&text, 10));
        Some(match BigInt::parse_bytes(digits.as_bytes(), radix) {
            None => Err(self.spot.invalid(
                &format!("{} is no number", quoted(&self.text)),
                "write a whole number as 105, 0x1f or 1_000, and a product as 3*x",
            )),
            Some(number) if number.bits() > MAX_WORD_BITS as u64 => Err(self.spot.too_large(
                &format!("this number has more than {MAX_WORD_BITS} bits"),
                "use a smaller one",
            )),
            Some(number) => Ok(number),
        })
    }

    pub fn unexpected(&self, wanted: &str, help: &str) -> Error {
        let found = match &self.text[..] {
            END => "the text ends".into(),
            LINE_END => "the line ends".into(),
            text => format!("found {}", quoted(text)),
        };
        self.spot.invalid(&format!("expected {wanted}, but {found}"), help)
    }
}

/// What a pasted character stands for.
fn in_ascii(letter: char) -> String {
    match letter {
        '\n' | '\r' | '\u{2028}' => LINE_END.into(),
        '≤' => "<=".into(),
        '≥' => ">=".into(),
        '≠' => "!=".into(),
        '≪' => "<<".into(),
        '≫' => ">>".into(),
        _ if letter.is_ascii() || letter.is_alphabetic() && letter != 'β' => letter.into(),
        _ => plain(&letter.to_string()),
    }
}

fn advice(odd: char) -> &'static str {
    match odd {
        '/' => {
            "there is no division; `>> 3` divides by 8 and rounds down, and `round(e, 3)` rounds to the nearest"
        }
        '%' => "there is no remainder; `let r:u3 = wrap(e)` is e modulo 8",
        '^' => {
            "there are no powers and no XOR; write a square as a*a, and a power of two as 1 << 8"
        }
        '&' | '|' | '~' | '!' => {
            "a formula has values, not bits; for conditions p and q, write p*q, max(p, q) or 1 - p"
        }
        '.' => "numbers are whole; for 0.75*x, write round(3*x, 2)",
        '\'' => "a constant has no width here; write 255 or 0xff",
        '{' | '}' => "there is no concatenation; write (high << 8) + low, and a list as [a, b]",
        '#' => "a comment begins with //",
        _ => {
            "a formula has ASCII names, whole numbers, brackets and + - * << >> < <= > >= == != ? :"
        }
    }
}

pub struct Symbols<'a> {
    /// The last is [`END`].
    all: Vec<Symbol<'a>>,
    pub position: usize,
}

impl<'a> Symbols<'a> {
    pub fn of(source: OptionText<'a>) -> Result<Self> {
        let (mut letters, mut origins) = (Vec::new(), Vec::new());
        for (start, letter) in source.text.char_indices() {
            letters.extend(in_ascii(letter).chars());
            origins.resize(letters.len(), (start, start + letter.len_utf8()));
        }
        let in_word = |letter: &&char| letter.is_ascii_alphanumeric() || **letter == '_';
        let (mut all, mut at, mut depth, mut follows_space) = (Vec::new(), 0, 0usize, false);
        while let rest @ [first, ..] = &letters[at..] {
            let begins = |sign: &str| {
                sign.len() <= rest.len() && sign.chars().zip(rest).all(|(one, other)| one == *other)
            };
            let skipped = match first {
                '/' if begins("//") => rest.iter().take_while(|&&letter| letter != '\n').count(),
                // Inside brackets a line end is just a space.
                _ => usize::from(first.is_whitespace() && (*first != '\n' || depth > 0)),
            };
            if skipped > 0 {
                (at, follows_space) = (at + skipped, true);
                continue;
            }
            let length = match rest.iter().take_while(in_word).count() {
                0 => SIGNS.iter().find(|sign| begins(sign)).map_or(0, |sign| sign.len()),
                length => length,
            };
            let spot =
                Spot { source, start: origins[at].0, end: origins[at + length.max(1) - 1].1 };
            if length == 0 || begins("**") {
                let typed = if length == 0 { &source.text[spot.start..spot.end] } else { "**" };
                let help = advice(if length == 0 { *first } else { '^' });
                return Err(spot.invalid(&format!("{typed:?} has no meaning in a formula"), help));
            }
            depth = (depth + usize::from("([".contains(*first)))
                .saturating_sub(usize::from(")]".contains(*first)));
            let symbol = Symbol { text: rest[..length].iter().collect(), spot, follows_space };
            if symbol.is_name() && length > MAX_NAME {
                return Err(spot.too_large(
                    &format!("this name has more than {MAX_NAME} characters"),
                    "use a shorter one",
                ));
            }
            all.push(symbol);
            (at, follows_space) = (at + length, *first == '\n');
        }
        let end = source.text.trim_end().len();
        all.push(Symbol {
            text: END.into(),
            spot: Spot { source, start: end, end },
            follows_space,
        });
        Ok(Self { all, position: 0 })
    }

    pub fn peek(&self) -> &Symbol<'a> {
        &self.all[self.position]
    }

    pub fn take(&mut self) -> Symbol<'a> {
        let symbol = self.peek().clone();
        self.position += usize::from(symbol.text != END);
        symbol
    }

    /// The spot of the symbol that was taken last.
    pub fn last(&self) -> Spot<'a> {
        self.all[self.position.saturating_sub(1)].spot
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        self.position += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, text: &str, help: &str) -> Result<()> {
        match self.accept(text) {
            true => Ok(()),
            false => Err(self.peek().unexpected(&format!("`{text}`"), help)),
        }
    }

    pub fn skip(&mut self, texts: &[&str]) {
        while texts.iter().any(|text| self.accept(text)) {}
    }

    /// Whether a call of a function comes next.
    pub fn is_call_of(&self, name: &str) -> bool {
        self.peek().text == name && self.all[self.position + 1].text == "("
    }

    /// What was taken since a position, on one line.
    pub fn spelt_since(&self, start: usize) -> String {
        let (mut text, mut run) = (String::new(), 0);
        for symbol in self.all[start..self.position].iter().filter(|symbol| symbol.text != LINE_END)
        {
            if !text.is_empty() && (symbol.follows_space || run + symbol.text.len() > MAX_RUN) {
                text.push(' ');
                run = 0;
            }
            text += &symbol.text;
            run += symbol.text.len();
        }
        text
    }
}
