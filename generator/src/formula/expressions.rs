//! Reads expressions, by Verilog's precedence.

use num_bigint::BigInt;
use num_traits::One;

use super::context::{Context, Meaning, Scalar};
use super::lexer::{LINE_END, Symbols};
use super::limits::{MAX_NESTING, MAX_WORD_BITS};
use super::source::Spot;
use super::{Extract, Operator, ValueRange};
use crate::error::Result;

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 5] =
    [&["==", "!="], &["<", "<=", ">", ">="], &["<<", ">>"], &["+", "-"], &["*"]];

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
