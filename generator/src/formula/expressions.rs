//! Reads expressions, by Verilog's precedence.

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::algebra::Algebra;
use super::lexer::{LINE_END, Symbol, Symbols};
use super::limits::{MAX_LIMBS, MAX_NESTING, MAX_WORD_BITS};
use super::source::Spot;
use super::{Extract, Operator, PortType, Total, ValueId, ValueRange};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{Base, quoted};

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 5] =
    [&["==", "!="], &["<", "<=", ">", ">="], &["<<", ">>"], &["+", "-"], &["*"]];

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
    pub base: &'a Base,
    pub inputs: Vec<PortType>,
    /// What the user vouches for, in words.
    pub vouched: Vec<String>,
    pub totals: Vec<Total>,
    limbs: usize,
}

impl<'a> Context<'a> {
    pub fn new(base: &'a Base) -> Self {
        let (spots, names, inputs, vouched, totals, limbs) = Default::default();
        Self { algebra: Algebra::in_base(base), spots, names, base, inputs, vouched, totals, limbs }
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
                "leave it a numeral; in the base of an algebraic integer, --op to-binary gives its coordinates",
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

    fn spend(&mut self, range: &ValueRange, spot: Spot) -> Result<()> {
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

    fn unknown(&self, name: &Symbol) -> Error {
        let likeness = |known: &str| strsim::jaro(&known.to_lowercase(), &name.text.to_lowercase());
        let nearest =
            self.names.keys().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
        let declare = format!(
            "declare it as an input, as in --in {0}:s16, or set it in an earlier `let {0} = ...`",
            name.text
        );
        let help = match nearest.filter(|known| likeness(known) > 0.8) {
            Some(nearest) => format!("did you mean {nearest}? If not, {declare}"),
            None => declare,
        };
        name.spot.invalid(&format!("{} is an unknown name", quoted(&name.text)), &help)
    }
}

pub struct ExpressionReader<'a, 'b> {
    pub symbols: &'b mut Symbols<'a>,
    pub context: &'b mut Context<'a>,
    pub depth: usize,
}

impl<'a> ExpressionReader<'a, '_> {
    /// Reads something, and tells where it stands.
    pub fn placed<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Spot<'a>)> {
        self.symbols.skip(&[LINE_END]);
        let first = self.symbols.peek().spot;
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("the formula is nested more than {MAX_NESTING} deep");
            return Err(first.too_large(&message, "give inner parts names with `let`"));
        }
        let found = read(self)?;
        self.depth -= 1;
        Ok((found, first.through(self.symbols.last())))
    }

    pub fn number(&mut self) -> Result<(Scalar, Spot<'a>)> {
        let (meaning, spot) = self.placed(Self::expression)?;
        Ok((meaning.one(spot)?, spot))
    }

    pub fn expression(&mut self) -> Result<Meaning> {
        let first = self.symbols.peek().spot;
        let meaning = self.binary(0)?;
        let spot = first.through(self.symbols.last());
        if !self.symbols.accept("?") {
            return Ok(meaning);
        }
        let (condition, (yes, _)) = (meaning.one(spot)?, self.number()?);
        self.symbols.expect(":", "a choice is written c ? x : y")?;
        let (no, last) = self.number()?;
        let value = self.context.algebra.select(condition.value, yes.value, no.value);
        self.context
            .scalar(value, yes.written.union(&no.written), first.through(last))
            .map(Meaning::One)
    }

    fn level(&self) -> Option<usize> {
        LEVELS.iter().position(|level| level.contains(&&self.symbols.peek().text[..]))
    }

    /// Operators that bind at least so tightly.
    fn binary(&mut self, least: usize) -> Result<Meaning> {
        let first = self.symbols.peek().spot;
        let mut meaning = self.unary()?;
        while let Some(level) = self.level().filter(|&level| level >= least) {
            let mut terms = vec![(meaning.one(first.through(self.symbols.last()))?, false)];
            let mut operator = self.symbols.take().text;
            loop {
                let (right, spot) = self.placed(|reader| reader.binary(level + 1))?;
                let (right, whole) = (right.one(spot)?, first.through(spot));
                if !["+", "-"].contains(&&operator[..]) {
                    meaning = Meaning::One(self.applied(
                        &operator,
                        &terms[0].0,
                        (&right, spot),
                        whole,
                    )?);
                    break;
                }
                // A long sum is one value, not a chain.
                terms.push((right, operator == "-"));
                if self.level() != Some(level) {
                    meaning = Meaning::One(self.context.sum(&terms, whole)?);
                    break;
                }
                operator = self.symbols.take().text;
            }
        }
        Ok(meaning)
    }

    fn applied(
        &mut self,
        operator: &str,
        left: &Scalar,
        (right, spot): (&Scalar, Spot),
        whole: Spot<'a>,
    ) -> Result<Scalar> {
        let context = &mut *self.context;
        let (one, other) = (left.value, right.value);
        if LEVELS[1].contains(&operator) {
            context.require_real([left, right], &format!("`{operator}`"), whole)?;
        }
        let condition = match operator {
            "*" => return context.product(left, right, whole),
            "<<" | ">>" => {
                let places = context.count(right, "a shift", MAX_WORD_BITS, spot)?;
                if operator == ">>" {
                    return context.floor(left, places, whole);
                }
                let power = context.constant(BigInt::one() << places, whole)?;
                return context.product(left, &power, whole);
            }
            "<" | ">=" => context.algebra.is_less(one, other),
            ">" | "<=" => context.algebra.is_less(other, one),
            _ => {
                let difference = context.algebra.difference(one, other);
                context.algebra.is_non_zero(difference)
            }
        };
        let is_opposite = [">=", "<=", "=="].contains(&operator);
        let value = if is_opposite { context.algebra.opposite(condition) } else { condition };
        Ok(Scalar {
            is_comparison: true,
            ..context.scalar(value, ValueRange::between(0, 1), whole)?
        })
    }

    fn unary(&mut self) -> Result<Meaning> {
        if !["+", "-"].contains(&&self.symbols.peek().text[..]) {
            let first = self.symbols.peek().spot;
            let mut meaning = self.primary()?;
            while self.symbols.accept("[") {
                meaning = Meaning::One(self.indexed(meaning, first)?);
            }
            return Ok(meaning);
        }
        let sign = self.symbols.take();
        let (operand, spot) = self.placed(Self::unary)?;
        self.context
            .sum(&[(operand.one(spot)?, sign.text == "-")], sign.spot.through(spot))
            .map(Meaning::One)
    }

    fn primary(&mut self) -> Result<Meaning> {
        let symbol = self.symbols.take();
        if let Some(number) = symbol.number() {
            return self.context.constant(number?, symbol.spot).map(Meaning::One);
        }
        match &symbol.text[..] {
            "(" => {
                let (inner, _) = self.placed(Self::expression)?;
                self.symbols
                    .expect(")", "close the bracket, or put an operator between two values")?;
                Ok(inner)
            }
            "[" => {
                let items = self.items("]")?.into_iter().map(|(item, spot)| item.one(spot));
                items.collect::<Result<_>>().map(Meaning::List)
            }
            _ if !symbol.is_name() => {
                Err(symbol.unexpected("a value", "write a name, a number or a bracket here"))
            }
            _ if self.symbols.accept("(") => self.call(&symbol).map(Meaning::One),
            "beta" => match self.context.base.integer() {
                Some(radix) => self.context.constant(radix.into(), symbol.spot).map(Meaning::One),
                None => {
                    let value = self.context.algebra.power(1);
                    let range = self.context.algebra.range(value).clone();
                    self.context.scalar(value, range, symbol.spot).map(Meaning::One)
                }
            },
            name => {
                let Some(binding) = self.context.names.get_mut(name) else {
                    return Err(self.context.unknown(&symbol));
                };
                if binding.wraps {
                    let why = format!(
                        "{name} wraps, so its value depends on which numeral spells it, and nothing can read it"
                    );
                    return Err(symbol.spot.invalid(
                        &why,
                        "put the whole expression inside one wrap(...), or use fit(...)",
                    ));
                }
                binding.is_used = true;
                // One port of a long array must not cost a copy of them all.
                if matches!(binding.meaning, Meaning::List(_)) && self.symbols.accept("[") {
                    return self.element_of(name).map(Meaning::One);
                }
                let meaning = binding.meaning.clone();
                meaning
                    .scalars()
                    .iter()
                    .try_for_each(|scalar| self.context.spend(&scalar.written, symbol.spot))?;
                Ok(meaning)
            }
        }
    }

    /// One or more, with commas between, up to a closing bracket.
    pub fn items(&mut self, close: &str) -> Result<Vec<(Meaning, Spot<'a>)>> {
        let mut items = vec![self.placed(Self::expression)?];
        while self.symbols.accept(",") && self.symbols.peek().text != close {
            items.push(self.placed(Self::expression)?);
        }
        self.symbols
            .expect(close, "close the bracket, or put a comma or an operator between two values")?;
        Ok(items)
    }

    fn element_of(&mut self, list: &str) -> Result<Scalar> {
        let index = self.list_index(self.context.names[list].meaning.scalars().len())?;
        Ok(self.context.names[list].meaning.scalars()[index].clone())
    }

    fn list_index(&mut self, length: usize) -> Result<usize> {
        let (index, spot) = self.number()?;
        self.symbols.expect(
            "]",
            "a list takes one index, as in x[3]; write a part of it as [x[0], x[1]]",
        )?;
        self.context.count(&index, "this index", length - 1, spot)
    }

    /// After the `[`.
    fn indexed(&mut self, meaning: Meaning, first: Spot<'a>) -> Result<Scalar> {
        let whole = match meaning {
            Meaning::List(mut items) => return Ok(items.swap_remove(self.list_index(items.len())?)),
            Meaning::One(Scalar { extract: Some(extract), .. }) => extract,
            Meaning::One(_) => {
                let help = "for bits 7 to 4 of another value e, write `let part:u4 = wrap(e >> 4)`";
                return Err(first
                    .through(self.symbols.last())
                    .invalid("only an input has bits to select", help));
            }
        };
        let numeral = self.context.inputs[whole.input].numeral().cloned();
        let what = if numeral.is_some() { "this digit" } else { "this bit" };
        let (high, spot) = self.number()?;
        let high = self.context.count(&high, what, whole.bits - 1, spot)?;
        let mut low = high;
        if self.symbols.accept(":") {
            let (given, spot) = self.number()?;
            low = self.context.count(&given, what, whole.bits - 1, spot)?;
            if low > high {
                return Err(
                    spot.invalid("the high bit comes first", &format!("write [{low}:{high}]"))
                );
            }
        }
        self.symbols.expect("]", "bits are selected as a[3] or a[7:0]")?;
        let extract = Extract { input: whole.input, low: whole.low + low, bits: high - low + 1 };
        let value = match numeral {
            Some(numeral) => self.context.algebra.numeral(&numeral, extract),
            None => self.context.algebra.add(
                Operator::Bits(extract),
                ValueRange::between(0, (BigInt::one() << extract.bits) - 1),
            ),
        };
        let range = self.context.algebra.range(value).clone();
        Ok(Scalar {
            extract: Some(extract),
            ..self.context.scalar(value, range, first.through(self.symbols.last()))?
        })
    }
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
