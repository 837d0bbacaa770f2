//! The functions that an expression may call.

use num_bigint::BigInt;
use num_traits::One;

use super::context::{Context, Meaning, Scalar};
use super::expressions::ExpressionReader;
use super::lexer::Symbol;
use super::limits::MAX_WORD_BITS;
use super::narrowing::NARROWINGS;
use super::source::Spot;
use super::{Operator, ValueRange};
use crate::error::Result;
use crate::numeration::quoted;

/// Each with an example of its use.
const FUNCTIONS: [(&str, &str); 7] = [
    ("sum", "sum(x) or sum([a, b, c])"),
    ("dot", "dot([3, -5], x), with two lists"),
    ("popcount", "popcount(w), of an input word or of its bits w[7:0]"),
    ("abs", "abs(a - b)"),
    ("min", "min(a, b) or min(x)"),
    ("max", "max(a, b) or max(x)"),
    ("round", "round(e, 4), which divides by 16"),
];

impl<'a> ExpressionReader<'a, '_> {
    /// After the `(`.
    pub fn call(&mut self, name: &Symbol<'a>) -> Result<Scalar> {
        let function = &name.text[..];
        let Some((_, example)) = FUNCTIONS.iter().find(|known| known.0 == function) else {
            return Err(unknown(name));
        };
        let arguments = self.items(")")?;
        let (whole, context) = (name.spot.through(self.symbols.last()), &mut *self.context);
        let all = || arguments.iter().flat_map(|argument| argument.0.scalars()).cloned();
        if ["abs", "min", "max"].contains(&function) {
            context.require_real(
                arguments.iter().flat_map(|argument| argument.0.scalars()),
                function,
                whole,
            )?;
        }
        match (function, &arguments[..]) {
            ("sum", _) => context.sum(&all().map(|term| (term, false)).collect::<Vec<_>>(), whole),
            ("dot", [(Meaning::List(one), _), (Meaning::List(other), _)]) => {
                context.dot(one, other, whole)
            }
            ("popcount", [(Meaning::One(Scalar { extract: Some(extract), .. }), _)])
                if context.inputs[extract.input].numeral().is_none() =>
            {
                let range = ValueRange::between(0, extract.bits);
                let value = context.algebra.add(Operator::Popcount(*extract), range.clone());
                context.scalar(value, range, whole)
            }
            ("abs", [(Meaning::One(scalar), _)]) => {
                let value = context.algebra.absolute(scalar.value);
                context.scalar(value, scalar.written.absolute(), whole)
            }
            ("min" | "max", [(Meaning::List(_), _)] | [_, _, ..]) => {
                context.extreme(&all().collect::<Vec<_>>(), function == "min", whole)
            }
            ("round", [(Meaning::One(scalar), _), (Meaning::One(places), spot)]) => {
                let places =
                    context.count(places, "the number of bits to drop", MAX_WORD_BITS, *spot)?;
                let half = context.constant((BigInt::one() << places) >> 1u8, whole)?;
                let raised = context.sum(&[(scalar.clone(), false), (half, false)], whole)?;
                context.floor(&raised, places, whole)
            }
            _ => Err(whole.invalid(
                &format!("{function} does not take these arguments"),
                &format!("write {example}"),
            )),
        }
    }
}

fn unknown(name: &Symbol) -> crate::error::Error {
    let function = &name.text;
    if NARROWINGS.iter().any(|known| known.0 == function) {
        let help = format!(
            "write `z:s16 = {function}(e)` for binary or `z:bcd8 = {function}(e)` for BCD; a part of a formula needs its own `let`"
        );
        return name.spot.invalid(
            &format!("{function} must stand outermost, in a statement with a type"),
            &help,
        );
    }
    let known: Vec<_> =
        FUNCTIONS.iter().map(|known| known.0).chain(NARROWINGS.map(|known| known.0)).collect();
    let help = format!("the functions are {}; a product needs its `*`", known.join(", "));
    name.spot.invalid(&format!("{} is an unknown function", quoted(function)), &help)
}

impl<'a> Context<'a> {
    fn dot(&mut self, one: &[Scalar], other: &[Scalar], spot: Spot<'a>) -> Result<Scalar> {
        if one.len() != other.len() {
            let message = format!("these lists have {} and {} values", one.len(), other.len());
            return Err(spot.invalid(&message, "give dot two lists of one length"));
        }
        let products =
            one.iter().zip(other).map(|(one, other)| Ok((self.product(one, other, spot)?, false)));
        let products = products.collect::<Result<Vec<_>>>()?;
        self.sum(&products, spot)
    }

    /// By a balanced tree.
    fn extreme(&mut self, items: &[Scalar], is_least: bool, spot: Spot<'a>) -> Result<Scalar> {
        let (low, high) = items.split_at(items.len() / 2);
        if low.is_empty() {
            return Ok(Scalar { extract: None, ..high[0].clone() });
        }
        let (one, other) =
            (self.extreme(low, is_least, spot)?, self.extreme(high, is_least, spot)?);
        let (value, written) = match is_least {
            true => {
                (self.algebra.least(one.value, other.value), one.written.lesser(&other.written))
            }
            false => {
                (self.algebra.greatest(one.value, other.value), one.written.greater(&other.written))
            }
        };
        self.scalar(value, written, spot)
    }
}
