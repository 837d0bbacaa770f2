//! What each value is called in the Verilog, and what its comments say of it.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashSet;

use crate::formula::{Extract, Formula, Operator, ValueId};

/// Thousands of wires may begin with one name.
const MAX_STEM: usize = 16;
const MAX_MEANING: usize = 72;

#[derive(Clone)]
pub struct Label {
    /// The value whose strategy applies.
    pub value: ValueId,
    pub name: String,
    pub meaning: String,
}

impl Label {
    /// For a sum on the way to this one.
    pub fn inner(&self, ending: &str, meaning: &str) -> Self {
        let name = format!("{}_{ending}", self.name);
        Self { value: self.value, meaning: format!("{name}, {meaning}"), name }
    }
}

pub struct Labels<'a> {
    formula: &'a Formula,
    names: Vec<String>,
}

impl<'a> Labels<'a> {
    pub fn of(formula: &'a Formula) -> Self {
        let (mut names, mut count) = (Vec::<String>::new(), 0);
        let mut taken: FxHashSet<_> =
            formula.values.iter().filter_map(|value| value.name.clone()).collect();
        for value in &formula.values {
            let is_named = |id: ValueId| formula.values[id].name.is_some();
            let mut name = match (&value.name, &value.operator) {
                (Some(name), _) => Some(name.clone()),
                (_, &Operator::Product(one, other)) if is_named(one) && is_named(other) => {
                    Some(format!("{}_{}", names[one], names[other]))
                }
                _ => None,
            };
            name = name.filter(|name| {
                name.len() <= MAX_STEM && (value.name.is_some() || taken.insert(name.clone()))
            });
            while name.is_none() {
                count += 1;
                name = Some(format!("t{count}")).filter(|name| taken.insert(name.clone()));
            }
            names.extend(name);
        }
        Self { formula, names }
    }

    pub fn of_value(&self, value: ValueId) -> Label {
        let (name, mut meaning) = (self.names[value].clone(), self.spelt(value));
        if meaning.len() > MAX_MEANING {
            meaning.truncate(meaning[..MAX_MEANING].rfind(' ').unwrap_or(MAX_MEANING));
            meaning += " ...";
        }
        Label { value, meaning: format!("{name} = {meaning}"), name }
    }

    /// By its name, unless it has none of the user's and is short to spell.
    pub fn operand(&self, id: ValueId) -> String {
        let is_plain = |id: &ValueId| {
            self.formula.values[*id].name.is_some()
                || self.formula.values[*id].operator.operands().is_empty()
        };
        let value = &self.formula.values[id];
        match (&value.name, &value.operator) {
            (Some(name), _) => name.clone(),
            (_, Operator::Sum(terms, _))
                if terms.len() <= 3 && terms.iter().all(|term| is_plain(&term.0)) =>
            {
                format!("({})", self.spelt(id))
            }
            (_, Operator::Product(one, other)) if is_plain(one) && is_plain(other) => {
                self.spelt(id)
            }
            (_, Operator::Floor(operand, _) | Operator::IsNegative(operand))
                if self.formula.values[*operand].name.is_none() =>
            {
                format!("({})", self.spelt_with(id, &|operand| self.names[operand].clone()))
            }
            _ if is_plain(&id) => self.spelt(id),
            _ => self.names[id].clone(),
        }
    }

    fn spelt(&self, id: ValueId) -> String {
        self.spelt_with(id, &|operand| self.operand(operand))
    }

    fn spelt_with(&self, id: ValueId, of: &dyn Fn(ValueId) -> String) -> String {
        let bits = |&Extract { input, low, bits }: &Extract| match (
            &self.formula.inputs[input],
            low + bits - 1,
        ) {
            (port, _) if bits == port.kind.digits() && !port.kind.is_signed() => port.name.clone(),
            (port, high) if high == low => format!("{}[{low}]", port.name),
            (port, high) => format!("{}[{high}:{low}]", port.name),
        };
        match &self.formula.values[id].operator {
            Operator::Constant(number) => number.to_string(),
            Operator::Input(input) => self.formula.inputs[*input].name.clone(),
            Operator::Bits(extract) | Operator::Numeral(extract) => bits(extract),
            Operator::Digits(sum) => {
                bits(&Extract { input: sum.input, low: sum.low, bits: sum.weights.len() })
            }
            Operator::Total(_) => unreachable!("a datapath is built from a formula's core"),
            Operator::Power(1) => "beta".into(),
            Operator::Power(power) => format!("beta^{power}"),
            Operator::Fit(value, _) => format!("fit({})", of(*value)),
            Operator::Popcount(extract) => format!("popcount({})", bits(extract)),
            Operator::Sum(terms, constant) => {
                let term = |(value, factor): &(ValueId, BigInt)| {
                    let times = if factor.magnitude().is_one() {
                        String::new()
                    } else {
                        format!("{}*", factor.magnitude())
                    };
                    (factor.is_negative(), times + &of(*value))
                };
                let constant = (!constant.is_zero())
                    .then(|| (constant.is_negative(), constant.magnitude().to_string()));
                // A sum reads best with its compound terms first.
                let (plain, compound): (Vec<_>, Vec<_>) =
                    terms.iter().partition(|term| self.formula.values[term.0].name.is_some());
                let parts =
                    compound.into_iter().chain(plain).take(MAX_MEANING).map(term).chain(constant);
                let text: String = parts
                    .map(|(is_minus, part)| format!(" {} {part}", if is_minus { '-' } else { '+' }))
                    .collect();
                text.strip_prefix(" + ").map_or_else(|| format!("-{}", &text[3..]), String::from)
            }
            Operator::Product(one, other) => format!("{}*{}", of(*one), of(*other)),
            Operator::Floor(value, places) => format!("{} >> {places}", of(*value)),
            Operator::IsNegative(value) => format!("{} < 0", of(*value)),
            Operator::IsNonZero(value) => format!("{} != 0", of(*value)),
            Operator::Select { condition, yes, no } => {
                format!("{} ? {} : {}", of(*condition), of(*yes), of(*no))
            }
            Operator::Wrap(value, _) | Operator::Modulo { value, .. } => {
                format!("wrap({})", of(*value))
            }
        }
    }
}
