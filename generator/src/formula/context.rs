//! The names and values that were read so far, held within the limits on width and work.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::algebra::Algebra;
use super::lexer::Symbol;
use super::limits::{MAX_LIMBS, MAX_WORD_BITS};
use super::source::Spot;
use super::{Extract, PortType, Total, ValueId, ValueRange};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Base, quoted};

/// A value, with its range by interval arithmetic on the text as it was written.
#[derive(Clone)]
pub struct Scalar {
    pub value: ValueId,
    pub written: ValueRange,
    /// The bits or the digits that it is, if it is written as an input or a part of one.
    pub extract: Option<Extract>,
    pub is_comparison: bool,
}

#[derive(Clone)]
pub enum Meaning {
    One(Scalar),
    List(Vec<Scalar>),
}

impl Meaning {
    pub fn one(self, spot: Spot) -> Result<Scalar> {
        match self {
            Self::One(scalar) => Ok(scalar),
            Self::List(_) => Err(spot.invalid(
                "this is a list, where one value is needed",
                "take one, as in x[0], or add them up with sum(x) or dot(a, x)",
            )),
        }
    }

    pub fn scalars(&self) -> &[Scalar] {
        match self {
            Self::One(scalar) => std::slice::from_ref(scalar),
            Self::List(items) => items,
        }
    }
}

pub struct Binding {
    pub meaning: Meaning,
    pub is_used: bool,
    /// A numeral that wraps has no one value, so nothing may read it.
    pub wraps: bool,
}

/// All that was read so far.
pub struct Context<'a> {
    pub algebra: Algebra,
    /// Where each value was first written.
    pub spots: Vec<Spot<'a>>,
    pub names: IndexMap<String, Binding>,
    /// The name on the left of the statement that is being read.
    pub being_set: String,
    pub base: &'a Base,
    pub inputs: Vec<PortType>,
    /// What the user vouches for, in words.
    pub vouched: Vec<String>,
    pub totals: Vec<Total>,
    limbs: usize,
}

impl<'a> Context<'a> {
    pub fn new(base: &'a Base) -> Self {
        let (spots, names, being_set, inputs, vouched, totals, limbs) = Default::default();
        Self {
            algebra: Algebra::in_base(base),
            spots,
            names,
            being_set,
            base,
            inputs,
            vouched,
            totals,
            limbs,
        }
    }

    /// `subject` ends in a verb.
    pub fn require_integer(&self, scalar: &Scalar, subject: &str, spot: Spot) -> Result<()> {
        match self.algebra.values[scalar.value].is_integer {
            true => Ok(()),
            false => Err(spot.invalid(
                &format!(
                    "{subject} only an integer, and in base {} this value may be none",
                    self.base
                ),
                "leave it a numeral; in the base of an algebraic integer, --op to-binary gives the coordinates of a numeral that has no digits below the point",
            )),
        }
    }

    /// Fails unless the values can be set in order.
    pub fn require_real<'b>(
        &self,
        scalars: impl IntoIterator<Item = &'b Scalar>,
        what: &str,
        spot: Spot,
    ) -> Result<()> {
        if self.base.is_real()
            || scalars.into_iter().all(|scalar| self.algebra.values[scalar.value].is_integer)
        {
            return Ok(());
        }
        let why = format!("{what} has no meaning in base {}, whose values are not real", self.base);
        Err(spot.placed(
            Error::new(ErrorKind::Impossible, why)
                .with_help("such values can be tested with == and !="),
        ))
    }

    pub fn scalar(
        &mut self,
        value: ValueId,
        written: ValueRange,
        spot: Spot<'a>,
    ) -> Result<Scalar> {
        self.admit(&written, spot)?;
        self.spots.resize(self.algebra.values.len(), spot);
        Ok(Scalar { value, written, extract: None, is_comparison: false })
    }

    /// Fails if a value of this range is too wide, or the formula has become too much work.
    pub fn admit(&mut self, written: &ValueRange, spot: Spot) -> Result<()> {
        let bits = written.word().bits;
        if bits > MAX_WORD_BITS {
            let message = format!("this value has {bits} bits, and the limit is {MAX_WORD_BITS}");
            return Err(spot.too_large(
                &message,
                "use narrower inputs, or cut a value on the way with `let t:s64 = wrap(...)`",
            ));
        }
        self.spend(written, spot)
    }

    pub fn spend(&mut self, range: &ValueRange, spot: Spot) -> Result<()> {
        self.limbs += 1 + range.magnitude_bits() / 64;
        match self.limbs > MAX_LIMBS {
            true => {
                Err(spot
                    .too_large("the formula has too many terms", "split it into several designs"))
            }
            false => Ok(()),
        }
    }

    pub fn constant(&mut self, number: BigInt, spot: Spot<'a>) -> Result<Scalar> {
        let value = self.algebra.constant(number.clone());
        self.scalar(value, ValueRange::only(number), spot)
    }

    /// Each term comes with whether it is subtracted.
    pub fn sum(&mut self, terms: &[(Scalar, bool)], spot: Spot<'a>) -> Result<Scalar> {
        let sign = |is_minus: bool| BigInt::from(if is_minus { -1 } else { 1 });
        let written = terms.iter().fold(ValueRange::between(0, 0), |sum, (term, is_minus)| {
            sum.plus(&term.written.scaled(&sign(*is_minus)))
        });
        let value =
            self.algebra.sum(terms.iter().map(|(term, is_minus)| (term.value, sign(*is_minus))), 0);
        self.scalar(value, written, spot)
    }

    pub fn product(&mut self, one: &Scalar, other: &Scalar, spot: Spot<'a>) -> Result<Scalar> {
        let value = self.algebra.product(one.value, other.value);
        self.scalar(value, one.written.times(&other.written), spot)
    }

    pub fn floor(&mut self, scalar: &Scalar, places: usize, spot: Spot<'a>) -> Result<Scalar> {
        self.require_integer(scalar, "a shift to the right takes", spot)?;
        let value = self.algebra.floor(scalar.value, places);
        self.scalar(value, scalar.written.floored(places), spot)
    }

    /// A shift or an index.
    pub fn count(&self, scalar: &Scalar, what: &str, most: usize, spot: Spot) -> Result<usize> {
        let ValueRange { least, most: greatest } = &scalar.written;
        if least != greatest {
            return Err(spot.invalid(
                &format!("{what} must be a constant"),
                "choose among constants with `?:`, as in c ? a << 1 : a << 2",
            ));
        }
        let help = format!("give a number from 0 to {most}");
        least
            .to_usize()
            .filter(|&count| count <= most)
            .ok_or_else(|| spot.invalid(&format!("{what} is out of range"), &help))
    }

    pub fn unknown(&self, name: &Symbol) -> Error {
        let likeness = |known: &str| strsim::jaro(&known.to_lowercase(), &name.text.to_lowercase());
        let nearest =
            self.names.keys().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
        let declare = format!(
            "declare it as an input, as in --in {0}:s16, or set it in an earlier `let {0} = ...`",
            name.text
        );
        let help = match nearest.filter(|known| likeness(known) > 0.8) {
            _ if name.text == self.being_set => {
                format!(
                    "a statement cannot read itself; for a running total, write {}:TYPE = accumulate(e)",
                    name.text
                )
            }
            Some(nearest) => format!("did you mean {nearest}? If not, {declare}"),
            None if ["phi", "tribonacci", "plastic", "base", "B"].contains(&&*name.text) => {
                format!("a formula calls its base beta. If that is not meant, {declare}")
            }
            None => declare,
        };
        name.spot.invalid(&format!("{} is an unknown name", quoted(&name.text)), &help)
    }
}
