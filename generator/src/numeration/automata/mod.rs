//! Finite automata that read a numeral: for its sign, and for its customary form.
//!
//! Each is unrolled, with states of its own between any two digits, since the digits' ranges differ.

mod carries;
mod greedy;
mod sign;
#[cfg(test)]
mod tests;

pub use carries::CarryAutomaton;
pub use greedy::{GreedyAutomata, GreedyStep};
pub use sign::{Reckoning, SignAutomaton};

use super::{Alphabet, Base, Digit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transition {
    pub from: usize,
    pub on: Alphabet,
    pub to: usize,
}

/// It begins in state 0. A state's transitions are in the order of their symbols, which do not overlap.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub steps: Vec<Vec<Transition>>,
    /// How many states there are before each step, and after the last.
    pub states: Vec<usize>,
}

impl Automaton {
    fn new() -> Self {
        Self { steps: Vec::new(), states: vec![1] }
    }

    /// Adds a step, whose states are numbered in the order of their keys. Returns those states.
    fn step<S: Clone + PartialEq, K: Ord>(
        &mut self,
        moves: Vec<(usize, Alphabet, S)>,
        key: impl Fn(&S) -> K,
    ) -> Vec<S> {
        let mut states: Vec<_> = moves.iter().map(|own| own.2.clone()).collect();
        states.sort_by_key(&key);
        states.dedup();
        let number = |state: &S| states.partition_point(|other| key(other) < key(state));
        self.steps.push(joined(moves.iter().map(|(from, on, to)| Transition {
            from: *from,
            on: *on,
            to: number(to),
        })));
        self.states.push(states.len());
        states
    }

    pub fn widest(&self) -> usize {
        self.states.iter().copied().max().unwrap_or(0)
    }

    /// The state that a symbol leads to.
    #[cfg(test)]
    pub fn next(&self, step: usize, from: usize, symbol: Digit) -> Option<usize> {
        let found = self.steps[step].iter().find(|own| own.from == from && own.on.contains(symbol));
        found.map(|own| own.to)
    }

    /// Merges the states that no input tells apart. Those after the last step stay.
    fn minimise(&mut self) {
        for step in (1..self.steps.len()).rev() {
            let mut futures = vec![Vec::new(); self.states[step]];
            self.steps[step].iter().for_each(|own| futures[own.from].push((own.on, own.to)));
            let mut kept = Vec::new();
            let mut class = |future| {
                kept.iter().position(|known| *known == future).unwrap_or_else(|| {
                    kept.push(future);
                    kept.len() - 1
                })
            };
            let classes: Vec<_> = futures.into_iter().map(&mut class).collect();
            let moves = |(from, future): (usize, &Vec<(Alphabet, usize)>)| {
                future.iter().map(|&(on, to)| Transition { from, on, to }).collect::<Vec<_>>()
            };
            (self.steps[step], self.states[step]) =
                (kept.iter().enumerate().flat_map(moves).collect(), kept.len());
            self.steps[step - 1] = joined(
                self.steps[step - 1].iter().map(|own| Transition { to: classes[own.to], ..*own }),
            );
        }
    }
}

/// Neighbouring symbols that do the same share a transition.
fn joined(transitions: impl Iterator<Item = Transition>) -> Vec<Transition> {
    let mut all: Vec<Transition> = Vec::new();
    for next in transitions {
        match all.last_mut() {
            Some(last)
                if (last.from, last.to, last.on.high() + 1)
                    == (next.from, next.to, next.on.low()) =>
            {
                last.on = last.on.hull(next.on);
            }
            _ => all.push(next),
        }
    }
    all
}

/// A small sum of powers of an algebraic integer, by its coordinates.
type Residual = Vec<Digit>;

/// Floats decide only what is further than this from a border.
const MARGIN: f64 = 1e-6;
/// With larger digits or coefficients they could not be trusted that far.
const MAX_FLOATED: Digit = 1 << 12;

/// `base·value + digit`.
fn pushed(base: &Base, value: &Residual, digit: Digit) -> Residual {
    let overflow = value[value.len() - 1];
    let shifted = [&digit].into_iter().chain(&value[..value.len() - 1]);
    shifted.zip(base.polynomial()).map(|(own, term)| own - overflow * term).collect()
}

/// The real and imaginary parts of a polynomial's value at a root.
pub fn at_root([re, im]: [f64; 2], value: &[Digit]) -> [f64; 2] {
    value.iter().rfold([0.0; 2], |[a, b], &own| [a * re - b * im + own as f64, a * im + b * re])
}

fn can_float(base: &Base, ranges: &[Alphabet]) -> bool {
    let ends = ranges.iter().flat_map(|range| [range.low(), range.high()]);
    base.is_algebraic_integer()
        && base.degree() <= 4
        && ends.chain(base.polynomial().iter().copied()).all(|own| own.abs() <= MAX_FLOATED)
}
