//! SAT sweeping. Signals that agree on random patterns are proved equal from the inputs on, and merged, so
//! that each later proof is small.

use std::hash::BuildHasher;

use carryfree_generator::Result;
use carryfree_mapper::{LogicBit, Random, SubjectGraph};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::miter::StateMiter;
use super::solver::{Likeness, Reach, compare};

const WORDS: usize = 48;
/// The latest signals with a signature that a new one is compared with.
const CANDIDATES: usize = 3;
/// Each is tried in turn. The last two are for outputs alone.
const REACHES: [Reach; 6] = [
    Reach { gates: 16, steps: 1000 },
    Reach { gates: 80, steps: 5000 },
    Reach { gates: 400, steps: 20_000 },
    Reach { gates: 2000, steps: 20_000 },
    Reach { gates: 8000, steps: 1_000_000 },
    Reach { gates: usize::MAX, steps: 5_000_000 },
];
/// A signal that the patterns never set has many likenesses, and few are true.
const RARE_REACHES: usize = 2;
const INNER_REACHES: usize = 4;

#[derive(Debug)]
pub struct Difference {
    pub pair: usize,
    pub is_certain: bool,
    /// Values of the sources that show it, if the solver found them.
    pub sources: Option<Vec<bool>>,
}

impl Difference {
    pub fn told(&self, file: &str, reference: &str, miter: &StateMiter) -> String {
        let place = &miter.pairs[self.pair].0;
        match self.is_certain {
            true => format!("{file} differs from {reference} at {place}"),
            false => format!("the solver gave up on whether {file} equals {reference} at {place}"),
        }
    }
}

/// A hash of each node's values, inverted if the first is 1, and whether that was.
fn signatures(miter: &StateMiter) -> Vec<(u64, bool)> {
    let (logic, mut random) = (&miter.logic, Random::new(1));
    let mut all = vec![(0, false); logic.node_count()];
    for round in 0..WORDS {
        // Words that are mostly ones or mostly zeros set long carries off.
        let mut word = || match round % 4 {
            2 => random.word() | random.word() | random.word(),
            3 => random.word() & random.word(),
            _ => random.word(),
        };
        let mut sources: Vec<_> =
            [0].into_iter().chain((1..logic.sources.len()).map(|_| word())).collect();
        for digit in &miter.digits {
            let codes: [u128; 64] = std::array::from_fn(|_| random.pick(&digit.codes));
            for bit in 0..digit.bits {
                sources[digit.first + bit] =
                    codes.iter().fold(0, |word, code| word << 1 | (code >> bit) as u64 & 1);
            }
        }
        let value = logic.simulate(sources);
        for (node, (hash, is_inverted)) in all.iter_mut().enumerate() {
            *is_inverted |= round == 0 && value(LogicBit::of(node)) & 1 == 1;
            *hash =
                FxBuildHasher.hash_one((*hash, value(LogicBit::of(node).invert_if(*is_inverted))));
        }
    }
    all
}

fn settle(
    logic: &SubjectGraph,
    miter: &StateMiter,
    pair: [LogicBit; 2],
    reaches: &[Reach],
) -> Likeness {
    let mut answers = reaches.iter().map(|&reach| compare(logic, &miter.digits, pair, reach));
    answers.find(|answer| *answer != Likeness::Unknown).unwrap_or(Likeness::Unknown)
}

/// `None` if every pair is proved equal.
pub fn first_difference(
    miter: &StateMiter,
    may_go_on: impl Fn() -> Result<()>,
) -> Result<Option<Difference>> {
    let (signatures, sources) = (signatures(miter), miter.logic.sources.len());
    let signature =
        |bit: LogicBit| (signatures[bit.node()].0, signatures[bit.node()].1 != bit.is_inverted());
    if let Some(pair) = miter.pairs.iter().position(|pair| signature(pair.1) != signature(pair.2)) {
        return Ok(Some(Difference { pair, is_certain: true, sources: None }));
    }
    let mut merged = SubjectGraph::new(miter.logic.sources[1..].iter().copied());
    let mut classes = FxHashMap::<u64, Vec<LogicBit>>::default();
    // What stands for each node of the miter, and for each of `merged`.
    let (mut copies, mut leaders): (Vec<LogicBit>, Vec<LogicBit>) = Default::default();
    let through = |all: &[LogicBit], bit: LogicBit| all[bit.node()].invert_if(bit.is_inverted());
    for (node, &(hash, is_inverted)) in signatures.iter().enumerate() {
        let own = miter.logic.gate_at(node).map_or(LogicBit::of(node), |gate| {
            let [a, b] = gate.operands.map(|bit| through(&copies, bit));
            if gate.is_xor { merged.xor(a, b) } else { merged.and(a, b) }
        });
        if own.node() == leaders.len() {
            may_go_on()?;
            let (class, plain) = (classes.entry(hash).or_default(), own.invert_if(is_inverted));
            let reaches =
                &REACHES[..if hash == signatures[0].0 { RARE_REACHES } else { INNER_REACHES }];
            let candidates = class
                .iter()
                .take(1)
                .chain(class.iter().skip(1).rev())
                .take(if node < sources { 0 } else { CANDIDATES });
            let equal = candidates
                .copied()
                .find(|&other| settle(&merged, miter, [plain, other], reaches) == Likeness::Equal);
            class.extend(equal.is_none().then_some(plain));
            leaders.push(equal.unwrap_or(plain).invert_if(plain.is_inverted()));
        }
        copies.push(through(&leaders, own));
    }
    for (pair, &(_, one, other)) in miter.pairs.iter().enumerate() {
        may_go_on()?;
        let (one, other) = (through(&copies, one), through(&copies, other));
        match if one == other {
            Likeness::Equal
        } else {
            settle(&merged, miter, [one, other], &REACHES)
        } {
            Likeness::Equal => {}
            Likeness::Different(sources) => {
                return Ok(Some(Difference { pair, is_certain: true, sources: Some(sources) }));
            }
            Likeness::Unknown => {
                return Ok(Some(Difference { pair, is_certain: false, sources: None }));
            }
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use carryfree_mapper::LogicSource;

    use super::*;
    use crate::prove::equivalence::miter::LegalDigit;

    /// The parity of 40 bits in two orders; the second is spoilt where `fault` of them are all set.
    fn parities(fault: usize) -> StateMiter {
        let mut logic = SubjectGraph::new([LogicSource::Operand; 40]);
        let bits: Vec<_> = (0..40).map(|index| logic.source(index)).collect();
        let one = bits.iter().fold(LogicBit::constant(false), |odd, &bit| logic.xor(odd, bit));
        let other = bits.chunks(4).fold(LogicBit::constant(false), |odd, four| {
            let own =
                four.iter().rev().fold(LogicBit::constant(false), |odd, &bit| logic.xor(odd, bit));
            logic.xor(odd, own)
        });
        let all = bits[..fault]
            .iter()
            .fold(LogicBit::constant(fault > 0), |all, &bit| logic.and(all, bit));
        let other = logic.xor(other, all);
        StateMiter { logic, pairs: vec![("z".into(), one, other)], digits: Vec::new() }
    }

    fn difference(miter: &StateMiter) -> Option<Difference> {
        first_difference(miter, || Ok(())).unwrap()
    }

    #[test]
    fn one_wrong_input_in_a_trillion_is_found() {
        assert!(difference(&parities(0)).is_none());
        assert!(difference(&parities(2)).unwrap().is_certain);
        let mut rare = parities(0);
        let alternate = |logic: &mut SubjectGraph, all, index: usize| {
            logic.and(all, logic.source(index).invert_if(index % 2 == 1))
        };
        let one_input = (0..40)
            .fold(LogicBit::constant(true), |all, index| alternate(&mut rare.logic, all, index));
        rare.pairs[0].2 = rare.logic.xor(rare.pairs[0].2, one_input);
        assert_eq!(difference(&rare).unwrap().sources, Some([true, false].repeat(20)));
    }

    #[test]
    fn a_difference_on_an_illegal_code_alone_is_none() {
        let with = |codes: &[u128]| StateMiter {
            digits: vec![LegalDigit { first: 1, bits: 2, codes: codes.into() }],
            ..parities(2)
        };
        assert!(difference(&with(&[0, 1, 2])).is_none());
        assert!(difference(&with(&[0, 1, 3])).is_some());
    }
}
