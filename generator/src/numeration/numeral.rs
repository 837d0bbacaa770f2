//! Numerals as text.

use super::expression::{plain, quoted};
use super::{Alphabet, DIGIT_BITS, Digit};
use crate::error::{Error, Result};

/// The most digits that a numeral may have.
pub const MAX_NUMERAL_DIGITS: usize = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numeral {
    /// Most significant first.
    pub digits: Vec<Digit>,
    /// The power of the base that the last digit weighs.
    pub lowest: i32,
}

fn is_wide(alphabet: Option<Alphabet>) -> bool {
    alphabet.is_some_and(|alphabet| !Alphabet::new(-9, 9).holds(alphabet))
}

/// Reads `10.01` or `1 0 -1 . 1`. Where an alphabet is given, every digit must be in it.
pub fn parse_numeral(text: &str, alphabet: Option<Alphabet>) -> Result<Numeral> {
    let refuse = |why: String| Error::invalid(format!("{} is no numeral: {why}", quoted(text)));
    let example =
        "write one character a digit, as in 10.01, or separate the digits, as in \"1 0 -1 . 1\"";
    let cleaned = plain(text);
    let cleaned = cleaned.trim();
    let separated = is_wide(alphabet) || cleaned.contains([' ', ',']);
    let (whole, fraction) = cleaned.split_once('.').unwrap_or((cleaned, ""));
    let split = |part: &str| -> Result<Vec<Digit>> {
        let items: Vec<&str> = if separated {
            part.split([' ', ',']).filter(|item| !item.is_empty()).collect()
        } else {
            part.split_inclusive(|c| c != '-').collect()
        };
        let read = |item: &str| {
            item.parse().ok().filter(|d: &Digit| d.unsigned_abs() <= 1 << (DIGIT_BITS + 20))
        };
        let no_digit = |item| refuse(format!("{} is no digit", quoted(item))).with_help(example);
        items.into_iter().map(|item| read(item).ok_or_else(|| no_digit(item))).collect()
    };
    let (mut digits, fraction) = (split(whole)?, split(fraction)?);
    digits.extend(&fraction);
    if digits.is_empty() {
        return Err(refuse("it has no digits".into()).with_help(example));
    } else if digits.len() > MAX_NUMERAL_DIGITS {
        return Err(Error::too_large(format!("a numeral has at most {MAX_NUMERAL_DIGITS} digits")));
    } else if cleaned.replace(' ', "").contains(",,") {
        return Err(refuse("a digit is missing between two commas".into()).with_help(example));
    } else if !separated && cleaned.starts_with('-') && digits[1..].iter().any(|&d| d > 0) {
        return Err(refuse("its minus sign may belong to the first digit or to all".into())
            .with_help(
                "separate the digits and give each its sign, as in \"-1 0 1\" or \"-1 0 -1\"",
            ));
    }
    if let Some(alphabet) = alphabet
        && let Some(digit) = digits.iter().find(|&&digit| !alphabet.contains(digit))
    {
        let help = if is_wide(Some(alphabet)) {
            "with digits beyond 9, digits are always separated, as in \"1 0 10\""
        } else {
            "`carryfree encode` writes a value as a numeral, and --digits chooses another alphabet"
        };
        return Err(refuse(format!("the digit {digit} is not in {alphabet}")).with_help(help));
    }
    Ok(Numeral { digits, lowest: -(fraction.len() as i32) })
}

impl Numeral {
    /// The same value with a units digit, and no needless zeros at either end.
    pub fn trimmed(&self) -> Self {
        let Some(first) = self.digits.iter().position(|&digit| digit != 0) else {
            return Self { digits: vec![0], lowest: 0 };
        };
        let (mut digits, mut lowest) = (self.digits[first..].to_vec(), self.lowest);
        while lowest < 0 && digits.pop_if(|digit| *digit == 0).is_some() {
            lowest += 1;
        }
        Self { digits, lowest }.padded()
    }

    fn padded(&self) -> Self {
        let lowest = self.lowest.min(0);
        let mut digits = vec![0; (1 - self.lowest - self.digits.len() as i32).max(0) as usize];
        digits.extend(&self.digits);
        digits.resize(digits.len() + (self.lowest - lowest) as usize, 0);
        Self { digits, lowest }
    }

    /// Text that [`parse_numeral`] reads back, with this alphabet or with none.
    pub fn text(&self, alphabet: Option<Alphabet>) -> String {
        let Self { digits, lowest } = self.padded();
        let compact = !is_wide(alphabet) && digits.iter().all(|digit| (0..=9).contains(digit));
        let mut items: Vec<String> = digits.iter().map(Digit::to_string).collect();
        if lowest < 0 {
            items.insert(digits.len() - lowest.unsigned_abs() as usize, ".".into());
        } else if matches!(digits[..], [digit] if digit.abs() > 9) {
            // Alone, the digit 12 would read as a 1 and a 2.
            items.insert(0, "0".into());
        }
        items.join(if compact { "" } else { " " })
    }
}
