//! How a value comes to have a type: as it is, or by `wrap`, `saturate`, `fit` or `accumulate`.

use num_bigint::BigInt;

use super::context::{Context, Scalar};
use super::sizing::digits_for;
use super::source::Spot;
use super::{NumeralForm, NumeralType, Operator, PortType, ValueRange, Vouched, WordType};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Base, Room};

#[derive(Clone, Copy, PartialEq)]
pub enum Narrowing {
    Wrap,
    Saturate,
    Fit,
    Accumulate,
}

/// These stand outermost, in a statement with a type.
pub const NARROWINGS: [(&str, Narrowing); 4] = [
    ("wrap", Narrowing::Wrap),
    ("saturate", Narrowing::Saturate),
    ("fit", Narrowing::Fit),
    ("accumulate", Narrowing::Accumulate),
];

/// The left side of a statement with a type.
pub struct Typed<'a, 'b> {
    pub name: &'b str,
    pub kind: &'b mut PortType,
    /// Where the type stands.
    pub spot: Spot<'a>,
}

pub fn too_narrow(
    name: &str,
    kind: &str,
    needs: &str,
    fitting: &str,
    remedies: &str,
) -> [String; 2] {
    let or = match remedies {
        "" => String::new(),
        _ => format!(", or say what happens to a value that does not fit: {remedies}"),
    };
    [
        format!("{kind} is too narrow for {name}, which {needs}"),
        format!("write {name}{fitting}{or}"),
    ]
}

impl<'a> Context<'a> {
    /// Fails if the type may be too narrow. In a base that is no integer, that is settled later.
    pub fn check_room(&self, Typed { name, kind, spot }: Typed, scalar: &Scalar) -> Result<()> {
        let range = &scalar.written;
        let fitting = match &*kind {
            PortType::Numeral(numeral) if numeral.form != NumeralForm::Bcd => {
                let digits = digits_for(&self.algebra.values, scalar, numeral, spot)?;
                digits.filter(|&digits| digits > numeral.digits).map(|digits| format!("d{digits}"))
            }
            _ if range.lies_in(&kind.range()) => {
                self.require_integer(scalar, &format!("{kind} holds"), spot).map(|()| None)?
            }
            PortType::Numeral(_) if range.least >= BigInt::ZERO => {
                Some(format!("bcd{}", range.most.to_string().len()))
            }
            _ => Some(range.word_that_is(kind.is_signed() || range.word().signed).to_string()),
        };
        let Some(fitting) = fitting else { return Ok(()) };
        self.require_integer(scalar, &format!("{kind} holds"), spot)?;
        let needs = format!("ranges from {range} and needs {fitting}");
        let [message, help] = too_narrow(
            name,
            &kind.to_string(),
            &needs,
            &format!(":{fitting}"),
            "wrap(...), saturate(...) or fit(...)",
        );
        Err(spot.invalid(&message, &help))
    }

    /// `call` is where the narrowing stands.
    pub fn narrowed(
        &mut self,
        typed: Typed,
        narrowing: Narrowing,
        inner: Scalar,
        call: Spot<'a>,
    ) -> Result<Scalar> {
        let Typed { name, kind, .. } = typed;
        let (is_in_the_base, whole) = (kind.is_in_the_base(), kind.range());
        if !is_in_the_base {
            self.require_integer(&inner, &format!("{kind} holds"), call)?;
        }
        let numeral = match kind {
            _ if narrowing == Narrowing::Accumulate => return self.total(name, kind, &inner, call),
            PortType::Word(word) => {
                return self.narrowed_to_word(name, *word, narrowing, inner, call);
            }
            PortType::Numeral(numeral) => numeral,
        };
        if narrowing == Narrowing::Wrap && is_in_the_base {
            numeral.wraps = true;
            return check_wrap(numeral).map(|()| inner).map_err(|error| call.placed(error));
        }
        let Some(radix) = numeral.base.integer() else {
            return self.narrowed_to_disc(name, numeral, narrowing, inner, call);
        };
        check_alphabet(numeral, call)?;
        let (least, most) = Room::of(radix, numeral.code.alphabet(), numeral.digits).ends;
        let room = ValueRange { least, most };
        let value = match narrowing {
            _ if inner.written.lies_in(&room) => return Ok(inner),
            Narrowing::Wrap | Narrowing::Accumulate => {
                self.algebra.modulo(inner.value, radix, numeral.digits)
            }
            Narrowing::Saturate => self.algebra.saturate(inner.value, &room),
            Narrowing::Fit => {
                self.vouched.push(format!(
                    "{name} lies in {}; beyond that the results mean nothing",
                    room.in_full()
                ));
                self.algebra.fit(inner.value, room.clone())
            }
        };
        self.scalar(value, if is_in_the_base { room } else { whole }, call)
    }

    fn narrowed_to_word(
        &mut self,
        name: &str,
        word: WordType,
        narrowing: Narrowing,
        inner: Scalar,
        call: Spot<'a>,
    ) -> Result<Scalar> {
        let fits = inner.written.lies_in(&word.range());
        if narrowing == Narrowing::Fit && !fits {
            self.vouched.push(format!("{name} lies in {}; beyond that it wraps", word.range()));
        }
        let value = match narrowing {
            Narrowing::Saturate => self.algebra.saturate(inner.value, &word.range()),
            _ => self.algebra.wrap(inner.value, word),
        };
        self.scalar(value, if fits { inner.written } else { word.range() }, call)
    }

    fn narrowed_to_disc(
        &mut self,
        name: &str,
        numeral: &NumeralType,
        narrowing: Narrowing,
        inner: Scalar,
        call: Spot<'a>,
    ) -> Result<Scalar> {
        const HELP: &str = "leave the result without a type, and it gets the digits that it needs";
        let (base, digits) = (&numeral.base, numeral.code.alphabet());
        if narrowing == Narrowing::Saturate {
            return Err(
                call.invalid(&format!("saturate needs an integer base, and {base} is none"), HELP)
            );
        } else if !base.is_complex_quadratic() {
            let why = format!(
                "fit needs an integer base or a complex quadratic integer: in base {base} a small value may have no short numeral"
            );
            return Err(call.placed(Error::new(ErrorKind::Impossible, why).with_help(HELP)));
        }
        let Some(room) = base.disc_room(digits, numeral.digits) else {
            return Err(match (numeral.digits..32).find(|&more| base.disc_room(digits, more).is_some()) {
                Some(more) => call.invalid(&format!("in base {base} on {digits}, fit needs at least {more} digits"), &format!("write {name}:d{more}")),
                None => call.too_large(&format!("in base {base} on {digits}, the top digits of fit would have too many values to list"), HELP),
            });
        };
        let position = numeral.digits - room.top_digits;
        self.vouched.push(format!(
            "|{name}| is at most 2*|B|^{position}; beyond that the results mean nothing"
        ));
        let range = self.algebra.range(inner.value).clone();
        let value = self.algebra.add(Operator::Fit(inner.value, Vouched::Norm(room.norm)), range);
        self.scalar(value, inner.written, call)
    }
}

/// Fails unless the digits spell every value between two of their own.
pub fn check_alphabet(numeral: &NumeralType, spot: Spot) -> Result<()> {
    let (NumeralType { base, .. }, digits) = (numeral, numeral.code.alphabet());
    match base.integer().filter(|radix| digits.size() < radix.abs()) {
        Some(radix) => Err(spot.placed(
            Error::new(
                ErrorKind::Impossible,
                format!("in base {base}, most values have no numeral on {digits}"),
            )
            .with_help(format!("give at least {} digits, or make the result a word", radix.abs())),
        )),
        None => Ok(()),
    }
}

/// Whether a value modulo a power of the base means something that can be checked.
pub fn can_wrap(base: &Base) -> bool {
    !base.is_unit() && (base.degree() == 1 || base.is_algebraic_integer())
}

pub fn check_wrap(NumeralType { base, .. }: &NumeralType) -> Result<()> {
    let (kind, why) = match base.is_unit() {
        _ if can_wrap(base) => return Ok(()),
        true => (
            ErrorKind::Impossible,
            "every value is a multiple of the base, so dropping top digits keeps nothing",
        ),
        false => (ErrorKind::Unknown, "that is offered for fractions and algebraic integers"),
    };
    Err(Error::new(kind, format!("in base {base}, a numeral cannot wrap: {why}"))
        .with_help("let the result have all its digits"))
}
