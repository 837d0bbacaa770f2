//! What each value is called in the Verilog, and what its comments say of it.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// The name, for a sentence. One that is not the user's comes with what it stands for.
    pub subject: String,
}

impl Label {
    /// For a sum on the way to this one.
    pub fn inner(&self, ending: &str, meaning: &str) -> Self {
        let name = format!("{}_{ending}", self.name);
        Self {
            value: self.value,
            meaning: format!("{name}, {meaning}"),
            subject: name.clone(),
            name,
        }
    }
}

/// Cut at a space, with its brackets closed.
fn shortened(mut text: String, most: usize) -> String {
    if text.len() > most {
        text.truncate(text[..most].rfind(' ').unwrap_or(most));
        let open = text.matches('(').count() - text.matches(')').count();
        text = format!("{} ...{}", text.trim_end_matches(" ..."), ")".repeat(open));
    }
    text
}

pub struct Labels<'a> {
    formula: &'a Formula,
    names: Vec<String>,
    /// Values with no gates of their own are spelt out, since no comment defines their names.
    gateless: FxHashMap<ValueId, String>,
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
        Self { formula, names, gateless: FxHashMap::default() }
    }

    pub fn mark_gateless(&mut self, id: ValueId) {
        // A product gets its gates from its reader, under its own name.
        if !self.is_plain(id) && !matches!(self.formula.values[id].operator, Operator::Product(..))
        {
            self.gateless.insert(id, format!("({})", shortened(self.spelt(id), MAX_MEANING / 2)));
        }
    }

    fn is_plain(&self, id: ValueId) -> bool {
        let value = &self.formula.values[id];
        value.name.is_some() || value.operator.operands().is_empty()
    }

    fn mention(&self, id: ValueId) -> String {
        self.gateless.get(&id).unwrap_or(&self.names[id]).clone()
    }

    pub fn of_value(&self, value: ValueId) -> Label {
        let (name, spelt) = (self.names[value].clone(), shortened(self.spelt(value), MAX_MEANING));
        let is_users = self.formula.values[value].name.as_ref() == Some(&name);
        let subject = if is_users { name.clone() } else { format!("{name} ({spelt})") };
        Label { value, meaning: format!("{name} = {spelt}"), subject, name }
    }

    /// By its name, unless it has none of the user's and is gateless or short to spell.
    pub fn operand(&self, id: ValueId) -> String {
        let value = &self.formula.values[id];
        match (&value.name, &value.operator) {
            (Some(name), _) => name.clone(),
            (_, Operator::Sum(terms, _))
                if terms.len() <= 3 && terms.iter().all(|term| self.is_plain(term.0)) =>
            {
                format!("({})", self.spelt(id))
            }
            (_, &Operator::Product(one, other)) if self.is_plain(one) && self.is_plain(other) => {
                self.spelt(id)
            }
            (_, Operator::Floor(operand, _) | Operator::IsNegative(operand))
                if !self.is_plain(*operand) =>
            {
                format!("({})", self.spelt_with(id, &|operand| self.mention(operand)))
            }
            _ if self.is_plain(id) => self.spelt(id),
            _ => self.mention(id),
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
        let call = |function: &str, id: ValueId| match of(id) {
            bracketed if bracketed.starts_with('(') => format!("{function}{bracketed}"),
            argument => format!("{function}({argument})"),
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
            Operator::Fit(value, _) => call("fit", *value),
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
            Operator::Wrap(value, _) | Operator::Modulo { value, .. } => call("wrap", *value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_text_closes_its_brackets() {
        let cut = |text: &str, most| shortened(text.into(), most);
        assert_eq!(cut("a + b", 5), "a + b");
        assert_eq!(cut("wrap(3*(a + b) + c)", 13), "wrap(3*(a + ...))");
        assert_eq!(cut("(a + ...) + b", 7), "(a + ...)");
    }
}
