//! Steps on wide digits, and the paper's algorithms as printed: word-level sums and comparisons.

use super::{Levels, Number};
use crate::netlist::arithmetic::{BitHeap, negated_if, spell, spell_word, width_for};
use crate::netlist::{Bit, Graph};
use crate::numeration::{Alphabet, Code, Digit};
use crate::plan::{Plan, Split};

/// The most constants that one selection chooses from, when it serves several carries at once.
const MAX_CHOICES: usize = 9;

/// `offset` plus a binary word, which is two's complement if `signed`.
pub struct Word {
    bits: Vec<Bit>,
    signed: bool,
    offset: Digit,
}

impl Word {
    pub fn of(graph: &mut Graph, number: &Number) -> Self {
        let range = number.code.alphabet();
        if *number.code == Code::excess(range) {
            return Self { bits: number.bits.clone(), signed: false, offset: range.low() };
        }
        Self {
            bits: binary(graph, number, Code::binary(range).bits()),
            signed: range.low() < 0,
            offset: 0,
        }
    }

    pub fn at_least(&self, graph: &mut Graph, threshold: Digit) -> Bit {
        graph.at_least(&self.bits, self.signed, threshold - self.offset)
    }
}

fn heap(graph: &mut Graph, number: &Number, width: usize) -> BitHeap {
    let mut sum = BitHeap::default();
    sum.add_digit(graph, &number.bits, number.code, 1, width);
    sum
}

/// A number in two's complement.
fn binary(graph: &mut Graph, number: &Number, width: usize) -> Vec<Bit> {
    heap(graph, number, width).word(graph, &0.into(), width)
}

/// A plain sum, or a split at a power of two whose parts are the total's high and low bits.
pub fn split(
    graph: &mut Graph,
    plan: &Plan,
    split: &Split,
    terms: &[(Number, Digit)],
) -> (Vec<Bit>, Vec<Bit>) {
    let low = plan.code(split.low.expect("a split of words has a rest").signal);
    let width = split.high.map_or(width_for(low), |_| Code::binary(plan.total(split)).bits());
    let mut sum = BitHeap::default();
    sum.constant += split.constant;
    for (number, weight) in terms {
        sum.add_digit(graph, &number.bits, number.code, *weight, width);
    }
    let Some(high) = split.high else {
        return (Vec::new(), sum.spell(graph, low));
    };
    let mut rest = sum.word(graph, &0.into(), width);
    let top = rest.split_off(high.weight.ilog2() as usize);
    (spell_word(graph, plan.code(high.signal), &top), spell_word(graph, low, &rest))
}

pub fn add_carries(
    graph: &mut Graph,
    number: &Number,
    carries: &[Levels],
    (_, result): (Alphabet, &Code),
) -> Vec<Bit> {
    let width = width_for(result);
    let mut sum = heap(graph, number, width);
    // Carries only choose among constants, so a few of them share one operand of the adder.
    let mut groups: Vec<Vec<(Bit, Digit)>> = Vec::new();
    for Levels { bits, values } in carries {
        let reached = [Bit::constant(true)].into_iter().chain(bits.iter().copied());
        let mut choices: Vec<_> = reached.zip(values.iter().copied()).collect();
        choices.reverse();
        if let Some(earlier) = groups.pop_if(|group| group.len() * choices.len() <= MAX_CHOICES) {
            let pairs = earlier.iter().flat_map(|a| choices.iter().map(move |b| (a, b)));
            choices = pairs.map(|(a, b)| (graph.and(a.0, b.0), a.1 + b.1)).collect();
        }
        groups.push(choices);
    }
    spell(graph, result, |graph, offset| {
        let own = Digit::try_from(std::mem::take(&mut sum.constant));
        let mut constant = own.expect("a digit's weights are digits") - offset;
        for group in groups {
            let (conditions, values): (Vec<_>, Vec<_>) =
                group.iter().map(|c| (c.0, c.1 + constant)).unzip();
            sum.close_rows();
            sum.add_word(&graph.select(&conditions[..values.len() - 1], &values, width));
            constant = 0;
        }
        sum.word(graph, &(-constant).into(), width)
    })
}

pub fn negate(graph: &mut Graph, number: &Number, sub: Bit, result: &Code) -> Vec<Bit> {
    let word = binary(graph, number, width_for(result));
    let word = negated_if(graph, &word, sub);
    spell_word(graph, result, &word)
}
