use num_traits::Zero;

use super::*;
use crate::numeration::Numeral;

/// Every numeral of so many digits, lowest first.
fn numerals(digits: Alphabet, length: u32) -> impl Iterator<Item = Vec<Digit>> {
    (0..digits.size().pow(length)).map(move |number| {
        (0..length)
            .map(|place| digits.low() + number / digits.size().pow(place) % digits.size())
            .collect()
    })
}

fn numeral(digits: &[Digit], lowest: i32) -> Numeral {
    Numeral { digits: digits.iter().rev().copied().collect(), lowest }
}

/// The state before each step, and after the last.
fn run(automaton: &Automaton, symbols: impl Iterator<Item = Digit>) -> Vec<usize> {
    let mut states = vec![0];
    for (step, symbol) in symbols.enumerate() {
        states.push(automaton.next(step, states[step], symbol).unwrap());
    }
    states
}

#[test]
fn the_sign_automaton_agrees_with_the_value() {
    let systems = [
        ("2", 2, 4),
        ("-2", 1, 6),
        ("10", 10, 2),
        ("phi", 1, 7),
        ("-phi", 1, 6),
        ("1+sqrt(2)", 2, 5),
        ("-1+i", 2, 5),
        ("2i", 4, 3),
    ];
    for (base, largest, length) in systems {
        let (base, digits) = (Base::parse(base).unwrap(), Alphabet::new(-largest, largest));
        let SignAutomaton { automaton, endings } =
            SignAutomaton::of(&base, -1, &vec![digits; length as usize]).unwrap();
        for digits in numerals(digits, length) {
            let is_zero = base.value(&numeral(&digits, -1)).unwrap().iter().all(Zero::is_zero);
            let is_negative =
                base.is_real() && at_root(base.root(), &digits)[0] / base.root()[0] < 0.0;
            let wanted = if is_zero {
                Reckoning::Zero
            } else if is_negative {
                Reckoning::Negative
            } else {
                Reckoning::Positive
            };
            assert_eq!(
                endings[*run(&automaton, digits.iter().rev().copied()).last().unwrap()],
                wanted,
                "{base} {digits:?}"
            );
        }
    }
}

#[test]
fn the_states_are_few_or_refused() {
    let widest = |base: &str| {
        SignAutomaton::of(&Base::parse(base).unwrap(), 0, &[Alphabet::new(-1, 1); 40])
            .map(|found| found.automaton.widest())
    };
    assert_eq!(["2", "phi", "sqrt(2)", "3/2"].map(widest), [Some(3), Some(7), None, None]);
}

#[test]
fn carries_die_out_just_where_every_value_has_a_customary_numeral() {
    let length = |base: &str, low, high| {
        let base = Base::parse(base).unwrap();
        CarryAutomaton::of(base.polynomial(), 0, &[Alphabet::new(low, high); 8])
            .unwrap()
            .length(base.polynomial(), 0)
    };
    assert_eq!(
        [length("10", 0, 10), length("-2", -1, 1), length("3/2", 0, 4)],
        [Some(9), Some(10), Some(10)]
    );
    assert_eq!([length("10", -5, 5), length("3/2", -2, 2), length("1+i", -2, 2)], [None; 3]);
}

#[test]
fn the_two_automata_give_the_greedy_numeral() {
    for (base, low, high, length) in
        [("phi", -1, 2, 5), ("1+sqrt(2)", -2, 2, 4), ("tribonacci", 0, 2, 4)]
    {
        let (base, digits) = (Base::parse(base).unwrap(), Alphabet::new(low, high));
        let GreedyAutomata { upward, downward, steps } =
            GreedyAutomata::of(&base, 0, &vec![digits; length as usize]).unwrap();
        for digits in
            numerals(digits, length).filter(|digits| at_root(base.root(), digits)[0] > -MARGIN)
        {
            let digit = |index: usize| digits.get(index).copied().unwrap_or(0);
            let ranks = run(&upward, (0..upward.steps.len()).map(digit));
            let symbol = |step: &greedy::GreedyStep| {
                step.index
                    .map_or(0, |index| digit(index) * step.ranks as Digit + ranks[index] as Digit)
            };
            let results =
                steps.iter().zip(run(&downward, steps.iter().map(symbol))).map(|(step, state)| {
                    step.results
                        .iter()
                        .find(|result| result.0 == state && result.1.contains(symbol(step)))
                        .unwrap()
                        .2
                });
            let given =
                Numeral { digits: results.collect(), lowest: steps.last().unwrap().position };
            let value = base.value(&numeral(&digits, 0)).unwrap();
            assert_eq!(
                Some(given.trimmed()),
                base.greedily(&value, Alphabet::new(0, 2)),
                "{base} {digits:?}"
            );
        }
    }
    let endless = Base::parse("x^2-3x+1").unwrap();
    assert_eq!(GreedyAutomata::of(&endless, 0, &[Alphabet::new(-1, 1); 6]).err(), Some(true));
    assert_eq!(
        ["phi", "1+sqrt(2)"].map(|base| Base::parse(base).unwrap().expansion_of_one().unwrap()),
        [[1, 1], [2, 1]]
    );
}
