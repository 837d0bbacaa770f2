//! The codes of the ports. What `auto` gives is a promise to users: it depends on the base and the
//! digits alone, and never changes.

use std::fmt;

use crate::error::{Error, Result};
use crate::numeration::{Alphabet, Base, Code, Digit, MAX_TABLE_BITS, Spelling};

const MAX_WEIGHT: Digit = 1 << 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Encoding {
    Auto,
    Binary,
    SignMagnitude,
    Thermometer,
    Weights(Vec<Digit>),
}

impl Encoding {
    pub fn parse(text: Option<&str>) -> Result<Self> {
        let text = text.unwrap_or("auto");
        let plain: String = text.chars().filter(|c| !c.is_whitespace()).collect();
        let plain = plain.to_lowercase().replace(['\u{2212}', '\u{2013}'], "-");
        let unknown = || {
            let shown: String = text.chars().take(60).collect();
            Error::invalid(format!("{shown:?} is no encoding")).with_help(
                "use auto, binary, sign-magnitude, thermometer, or weights such as weights:1,1,-2",
            )
        };
        Ok(match plain.as_str() {
            "auto" => Self::Auto,
            "binary" => Self::Binary,
            "sign-magnitude" => Self::SignMagnitude,
            "thermometer" => Self::Thermometer,
            other => {
                let weight = |text: &str| {
                    text.parse().ok().filter(|w| *w != 0 && (-MAX_WEIGHT..=MAX_WEIGHT).contains(w))
                };
                let list = other.strip_prefix("weights:").ok_or_else(unknown)?;
                Self::Weights(
                    list.split(',').map(weight).collect::<Option<_>>().ok_or_else(unknown)?,
                )
            }
        })
    }

    pub fn code(&self, base: &Base, digits: Alphabet) -> Result<Code> {
        match self {
            Self::Auto => Ok(auto(base, digits)),
            Self::Binary => Ok(Code::binary(digits)),
            Self::SignMagnitude => Ok(Code::sign_magnitude(digits)),
            Self::Thermometer => Code::thermometer(digits).ok_or_else(|| {
                Error::too_large(format!(
                    "a thermometer code for {digits} takes {} bits, and the limit is {MAX_TABLE_BITS}",
                    digits.size() - 1
                ))
                .with_help("use --encoding auto or binary")
            }),
            Self::Weights(weights) => {
                Code::new(digits, Spelling::Weights { weights: weights.clone(), offset: 0 }).map_err(|fault| {
                    Error::invalid(format!("these weights do not suit the digits {digits}: {fault}"))
                        .with_help("every digit must be a sum of some of the weights; --encoding auto picks such")
                })
            }
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Binary => f.write_str("binary"),
            Self::SignMagnitude => f.write_str("sign-magnitude"),
            Self::Thermometer => f.write_str("thermometer"),
            Self::Weights(weights) => {
                write!(
                    f,
                    "weights:{}",
                    weights.iter().map(Digit::to_string).collect::<Vec<_>>().join(",")
                )
            }
        }
    }
}

fn auto(base: &Base, digits: Alphabet) -> Code {
    if let Ok(spec) = std::env::var("FIELDS") {
        let fields: Vec<(Digit, Digit, bool)> = spec
            .split(',')
            .map(|f| {
                let u = f.contains('t');
                match f.split_once(['x', 't']) {
                    Some((w, s)) => (w.parse().unwrap(), s.parse().unwrap(), u),
                    None => (f.parse().unwrap(), 1, false),
                }
            })
            .collect();
        return from_fields(digits, &fields);
    }
    let _ = base;
    let span = digits.size() - 1;
    if span > 32 || span < 2 {
        return Code::binary(digits);
    }
    let top = (span + 1).ilog2();
    let mut fields: Vec<_> = (0..top).map(|i| (1 << i, 1, false)).collect();
    let rest = span - ((1 << top) - 1);
    fields.extend((0..top).filter(|i| rest >> i & 1 == 1).map(|i| (1 << i, 1, false)));
    fields.sort();
    from_fields(digits, &fields)
}

/// The code whose fields, each a weight and a span, add up to the digit's distance from the least
/// one. Bits are then inverted so that all zeros spell 0.
fn from_fields(digits: Alphabet, fields: &[(Digit, Digit, bool)]) -> Code {
    let mut table = vec![Some(digits.low())];
    for &(weight, span, unary) in fields {
        let field = if unary {
            Code::thermometer(Alphabet::new(0, span)).unwrap()
        } else {
            Code::binary(Alphabet::new(0, span))
        };
        let with = |bits| table.iter().map(move |&digit| (digit, bits));
        table = (0..1 << field.bits())
            .flat_map(with)
            .map(|(d, bits)| Some(d? + weight * field.decode(bits)?))
            .collect();
    }
    let zero =
        table.iter().rposition(|&digit| digit == Some(0)).expect("the fields spell every digit");
    let table: Vec<_> = (0..table.len()).map(|bits| table[bits ^ zero]).collect();
    let weights: Option<Vec<_>> = (0..table.len().ilog2()).map(|place| table[1 << place]).collect();
    let spelling = match weights.filter(|_| table.iter().all(Option::is_some)) {
        Some(weights) => Spelling::Weights { weights, offset: 0 },
        None => Spelling::Table(table),
    };
    Code::new(digits, spelling).expect("the fields spell every digit")
}
