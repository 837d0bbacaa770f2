//! Reads an alphabet: `-1..1`, `-1..=1`, `[-1, 1]`, `{-1, 0, 1}`, `{0, ..., 9}` or `±1`.

use num_traits::ToPrimitive;

use super::algebraic::Calculator;
use super::expression::{Expression, plain, quoted};
use super::{Alphabet, DIGIT_BITS, Digit};
use crate::error::{Error, Result};

const MAX_LENGTH: usize = 5000;

fn digit(text: &str, calculator: &mut Calculator) -> Result<Digit> {
    let value = calculator.number(&Expression::parse(text)?)?.as_fraction();
    let value = value.filter(|value| value.is_integer());
    let value =
        value.ok_or_else(|| Error::invalid(format!("{} is no integer", quoted(text.trim()))))?;
    let fits = value.to_integer().to_i128().filter(|d| d.unsigned_abs() <= 2 << DIGIT_BITS);
    fits.ok_or_else(|| Error::too_large(format!("a digit is beyond 2^{}", DIGIT_BITS + 1)))
}

fn ends(text: &str) -> Result<(Digit, Digit)> {
    if text.len() > MAX_LENGTH {
        return Err(Error::too_large(format!("the text is longer than {MAX_LENGTH} bytes")));
    }
    let (text, mut calculator) = (plain(text), Calculator::default());
    let mut digit = |text: &str| digit(text, &mut calculator);
    let text = text.trim();
    let within = |open, close| text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    let inner = within('{', '}').or(within('[', ']')).unwrap_or(text);
    if let Some(size) = ["±", "+-", "+/-"].iter().find_map(|sign| inner.strip_prefix(sign)) {
        let size = digit(size)?;
        return Ok((-size, size));
    }
    let items: Vec<&str> = inner.split(',').map(str::trim).collect();
    if let [range] = items[..] {
        let ends = ["..=", "...", ".."].iter().find_map(|dots| range.split_once(dots));
        let (low, high) = ends.ok_or_else(|| Error::invalid("two ends are needed"))?;
        return Ok((digit(low)?, digit(high)?));
    } else if items.len() == 2 && !text.starts_with('{') {
        return Ok((digit(items[0])?, digit(items[1])?));
    }
    let is_dots = |item: &str| item == "..." || item == "..";
    let mut listed = items
        .iter()
        .filter(|item| !is_dots(item))
        .map(|item| digit(item))
        .collect::<Result<Vec<_>>>()?;
    if !items.iter().any(|item| is_dots(item)) {
        listed.sort_unstable();
        listed.dedup();
    } else if is_dots(items[0]) || is_dots(items[items.len() - 1]) {
        return Err(Error::invalid("two ends are needed"));
    }
    let runs = items.split(|item| is_dots(item)).scan(0, |end, run| {
        *end += run.len();
        Some(*end)
    });
    let gaps: Vec<usize> = runs.collect();
    let follows =
        |k: usize| listed[k] == listed[k - 1] + 1 || gaps.contains(&k) && listed[k] > listed[k - 1];
    if !(1..listed.len()).all(follows) {
        return Err(Error::invalid("the digits are not consecutive integers"));
    }
    Ok((listed[0], listed[listed.len() - 1]))
}

impl Alphabet {
    /// Reads consecutive integers with 0 among them.
    pub fn parse(text: &str) -> Result<Self> {
        let refuse =
            |kind, why: String| Error::new(kind, format!("{} is no alphabet: {why}", quoted(text)));
        let (low, high) = ends(text).map_err(|error| {
            refuse(error.kind(), error.to_string())
                .with_help("write MIN..MAX, such as -1..1 or 0..2^17-1")
        })?;
        let alphabet = Self::new(low, high);
        let why = if low > high {
            "its least digit comes first"
        } else if !alphabet.contains(0) {
            "it lacks the digit 0"
        } else {
            return Ok(alphabet);
        };
        let better = alphabet.hull(Self::new(0, 0));
        Err(refuse(crate::ErrorKind::Invalid, why.into()).with_help(format!("try {better}")))
    }

    /// The alphabet of this size that is most nearly symmetric, a spare digit being positive.
    pub fn balanced(size: Digit) -> Self {
        Self::new(-((size - 1) / 2), size / 2)
    }
}
