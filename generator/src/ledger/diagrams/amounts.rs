//! Functions from bits to integers, as decision diagrams with a value on each edge (after Lai and Sastry).
//! A weighted sum of bits takes one node for each, however large the weights are.

use rustc_hash::FxHashMap;

use super::decisions::{Decision, Decisions, NO, YES};
use crate::numeration::Digit;

const MAX_NODES: usize = 1 << 23;

/// A node, and what is added to it. Node 0 is the constant 0, and every node is 0 where all bits are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Amount(u32, Digit);

impl Amount {
    pub const ZERO: Self = Self(0, 0);

    pub fn constant(number: Digit) -> Self {
        Self(0, number)
    }

    fn plus(self, number: Digit) -> Option<Self> {
        Some(Self(self.0, self.1.checked_add(number)?))
    }
}

#[derive(Clone, Copy)]
struct AmountNode {
    variable: u32,
    /// Where the variable is 0, and where it is 1.
    parts: [Amount; 2],
    ends: [Digit; 2],
}

/// Each operation gives `None` once the diagrams or their values have grown too large.
pub struct Amounts {
    pub decisions: Decisions,
    nodes: Vec<AmountNode>,
    known: FxHashMap<(u32, u32, Amount), u32>,
    counts: FxHashMap<Decision, Amount>,
    sums: FxHashMap<(u32, u32, Digit), u32>,
    quotients: FxHashMap<(u32, Digit), u32>,
    comparisons: FxHashMap<(u32, Digit), Decision>,
}

impl Amounts {
    pub fn new() -> Self {
        let (known, counts, sums, quotients, comparisons) = Default::default();
        let nodes = vec![AmountNode { variable: 0, parts: [Amount::ZERO; 2], ends: [0; 2] }];
        Self { decisions: Decisions::new(), nodes, known, counts, sums, quotients, comparisons }
    }

    fn node(&mut self, variable: u32, low: Amount, high: Amount) -> Option<Amount> {
        if low == high {
            return Some(low);
        }
        let (high, next) = (high.plus(low.1.checked_neg()?)?, self.nodes.len() as u32);
        let node = *self.known.entry((variable, low.0, high)).or_insert(next);
        if node == next {
            let [one, other] = [low.0, high.0].map(|node| self.nodes[node as usize].ends);
            let ends = [
                one[0].min(other[0].checked_add(high.1)?),
                one[1].max(other[1].checked_add(high.1)?),
            ];
            self.nodes.push(AmountNode { variable, parts: [Amount(low.0, 0), high], ends });
        }
        Some(Amount(node, low.1))
    }

    /// 1 where a function holds, and else 0.
    pub fn count(&mut self, function: Decision) -> Option<Amount> {
        if function <= YES {
            return Some(Amount(0, function.into()));
        } else if let Some(&known) = self.counts.get(&function) {
            return Some(known);
        }
        let (variable, [low, high]) = self.decisions.parts(function);
        let (low, high) = (self.count(low)?, self.count(high)?);
        let count = self.node(variable, low, high)?;
        self.counts.insert(function, count);
        Some(count)
    }

    /// `one + factor·other`.
    pub fn add(&mut self, one: Amount, other: Amount, factor: Digit) -> Option<Amount> {
        let (key, constant) =
            ((one.0, other.0, factor), one.1.checked_add(other.1.checked_mul(factor)?)?);
        if other.0 == 0 || factor == 0 {
            return Some(Amount(one.0, constant));
        } else if let Some(&known) = self.sums.get(&key) {
            return Some(Amount(known, constant));
        } else if self.sums.len() > MAX_NODES {
            return None;
        }
        let variable =
            self.nodes[one.0 as usize].variable.max(self.nodes[other.0 as usize].variable);
        let [ones, others] = [one.0, other.0].map(|node| match self.nodes[node as usize] {
            own if own.variable == variable => own.parts,
            _ => [Amount(node, 0); 2],
        });
        let (low, high) =
            (self.add(ones[0], others[0], factor)?, self.add(ones[1], others[1], factor)?);
        let Amount(sum, _) = self.node(variable, low, high)?;
        self.sums.insert(key, sum);
        Some(Amount(sum, constant))
    }

    /// `None` too, unless every value is a multiple of the divisor.
    pub fn divide(&mut self, Amount(node, constant): Amount, divisor: Digit) -> Option<Amount> {
        let constant = (constant.checked_rem(divisor)? == 0).then(|| constant / divisor)?;
        if node == 0 {
            return Some(Amount(0, constant));
        } else if let Some(&known) = self.quotients.get(&(node, divisor)) {
            return Some(Amount(known, constant));
        }
        let AmountNode { variable, parts: [low, high], .. } = self.nodes[node as usize];
        let (low, high) = (self.divide(low, divisor)?, self.divide(high, divisor)?);
        let Amount(quotient, _) = self.node(variable, low, high)?;
        self.quotients.insert((node, divisor), quotient);
        Some(Amount(quotient, constant))
    }

    pub fn at_least(
        &mut self,
        Amount(node, constant): Amount,
        threshold: Digit,
    ) -> Option<Decision> {
        let (AmountNode { variable, parts: [low, high], ends }, threshold) =
            (self.nodes[node as usize], threshold.checked_sub(constant)?);
        if ends[0] >= threshold || ends[1] < threshold {
            return Some(if ends[0] >= threshold { YES } else { NO });
        } else if let Some(&known) = self.comparisons.get(&(node, threshold)) {
            return Some(known);
        } else if self.comparisons.len() > MAX_NODES {
            return None;
        }
        let (low, high) = (self.at_least(low, threshold)?, self.at_least(high, threshold)?);
        let holds = self.decisions.node(variable, low, high);
        self.comparisons.insert((node, threshold), holds);
        Some(holds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_adder_keeps_the_sum_and_its_carry_is_a_comparison() {
        let mut amounts = Amounts::new();
        let bits = [(); 3].map(|()| amounts.decisions.variable());
        let [sum, carry] = [0x96, 0xe8].map(|table| amounts.decisions.table(table, &bits).unwrap());
        let mut weighed = |dots: &[(Decision, Digit)]| {
            dots.iter().fold(Amount::ZERO, |all, &(bit, weight)| {
                let count = amounts.count(bit).unwrap();
                amounts.add(all, count, weight).unwrap()
            })
        };
        let (total, rest, once) = (
            weighed(&bits.map(|bit| (bit, 1))),
            weighed(&[(bits[0], 1), (bits[1], 1), (bits[2], 1), (sum, -1)]),
            weighed(&[(carry, 1)]),
        );
        assert_eq!(amounts.divide(rest, 2), Some(once));
        assert_eq!(amounts.divide(total, 2), None);
        assert_eq!(
            [0, 2, 4].map(|threshold| amounts.at_least(total, threshold)),
            [YES, carry, NO].map(Some)
        );
    }
}
