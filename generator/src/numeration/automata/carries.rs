//! Reads a numeral from the low end, and divides by the base as `encode` does. The state is the carry.

use super::{Automaton, Residual};
use crate::numeration::{Alphabet, Digit};

const MAX_STATES: usize = 400;
/// A carry that outlasts so many zeros never dies.
const MAX_DRAIN: usize = 200;

pub struct CarryAutomaton {
    pub automaton: Automaton,
    /// Before each step and after the last: for each state, what it adds to this position and the next ones.
    pub carries: Vec<Vec<Residual>>,
}

impl CarryAutomaton {
    /// The result's digits begin at `least`, and are as many as the polynomial's constant term says. `None` if
    /// the states are too many.
    pub fn of(polynomial: &[Digit], least: Digit, ranges: &[Alphabet]) -> Option<Self> {
        let mut whole = Self {
            automaton: Automaton::new(),
            carries: vec![vec![vec![0; polynomial.len() - 1]]],
        };
        ranges.iter().try_for_each(|&digits| whole.read(polynomial, least, digits)).map(|()| whole)
    }

    /// The most digits that the result of any such numeral has; `None` if some have no end.
    pub fn length(mut self, polynomial: &[Digit], least: Digit) -> Option<usize> {
        let given = self.automaton.steps.len();
        while self.carries.last()?.as_slice().concat().iter().any(|&carry| carry != 0) {
            (self.automaton.steps.len() < given + MAX_DRAIN).then_some(())?;
            self.read(polynomial, least, Alphabet::new(0, 0))?;
        }
        Some(self.automaton.steps.len())
    }

    fn read(&mut self, polynomial: &[Digit], least: Digit, digits: Alphabet) -> Option<()> {
        let (size, mut moves) = (polynomial[0].abs(), Vec::new());
        (digits.size() / size < MAX_STATES as Digit).then_some(())?;
        for (from, carry) in self.carries.last()?.iter().enumerate() {
            let quotient = |digit: Digit| (digit + carry[0] - least).div_euclid(size);
            for quotient in quotient(digits.low())..=quotient(digits.high()) {
                let first = quotient * size + least - carry[0];
                let on =
                    Alphabet::new(first.max(digits.low()), (first + size - 1).min(digits.high()));
                let next = carry[1..].iter().chain([&0]).zip(&polynomial[1..]);
                let next = next.map(|(own, term)| own - quotient * polynomial[0].signum() * term);
                moves.push((from, on, next.collect::<Residual>()));
            }
        }
        // In this order a later state leads to no earlier one, in a negative base too.
        let sign = if polynomial[0] > 0 && self.carries.len() % 2 == 1 { -1 } else { 1 };
        let carries = self
            .automaton
            .step(moves, |carry| carry.iter().map(|own| own * sign).collect::<Vec<_>>());
        (carries.len() <= MAX_STATES).then(|| self.carries.push(carries))
    }
}
