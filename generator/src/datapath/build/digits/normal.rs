//! Numerals without redundancy, in which a digit may depend on all others.

use std::sync::Arc;

use num_bigint::BigInt;

use super::DigitWork;
use super::copies::{Lookup, can_list};
use super::pairs::has_pairs;
use super::scan::{Scan, any_bit, any_pair};
use super::sign::{Thermometer, at_positions};
use super::totals::total_code;
use crate::datapath::build::DatapathBuilder;
use crate::datapath::cells::Urgency;
use crate::datapath::circuit::Datapath;
use crate::datapath::strategy::{CarryIn, CarryOut, Lookahead};
use crate::ledger::{DataBit, Lemma, PlacedDigit};
use crate::numeration::{Alphabet, CarryAutomaton, Code, Digit, GreedyAutomata, GreedyStep};

/// One chain of carries, and its states' bits.
struct CarryScan<'a> {
    carries: &'a CarryAutomaton,
    scan: Scan,
    stem: String,
}

impl CarryScan<'_> {
    /// A function of the carry before a step, as a digit of this code.
    fn digit(
        &self,
        path: &mut Datapath,
        (step, position): (usize, i32),
        code: Code,
        function: impl Fn(Digit) -> Digit,
    ) -> PlacedDigit {
        let codes: Vec<_> = self.carries.carries[step]
            .iter()
            .map(|carry| code.encode(function(carry[0])).unwrap_or(0))
            .collect();
        let bit = |bit: usize| {
            self.scan.is_among(path, step, &format!("{}_into{position}", self.stem), |state| {
                codes[state] >> bit & 1 == 1
            })
        };
        PlacedDigit::new(position, &Arc::new(code.clone()), (0..code.bits()).map(bit).collect())
    }

    /// The carry before a step, as it is.
    fn carry(&self, path: &mut Datapath, place: (usize, i32)) -> Option<PlacedDigit> {
        let range = self.carries.carries[place.0]
            .iter()
            .map(|carry| Alphabet::new(carry[0], carry[0]))
            .reduce(Alphabet::hull)?;
        Some(self.digit(path, place, total_code(range), |carry| carry))
    }
}

/// For each bit, whether it or a later one is set.
fn onwards(path: &mut Datapath, name: &str, bits: &[DataBit]) -> Vec<DataBit> {
    if bits.len() < 2 {
        return bits.to_vec();
    }
    let [low, high] =
        <[_; 2]>::from(bits.split_at(bits.len() / 2)).map(|half| onwards(path, name, half));
    let low: Vec<_> = low.into_iter().map(|bit| any_bit(path, name, [bit, high[0]])).collect();
    [low, high].concat()
}

impl DatapathBuilder<'_> {
    /// The digits from 0 to below `top` come to be among the first of the `window`, as many as the constant term of
    /// the base's polynomial says. In an integer base the last carry joins what stands above; in another there
    /// must be none, unless the value wraps.
    pub(super) fn propagate(
        &mut self,
        work: &mut DigitWork,
        window: Alphabet,
        top: i32,
        code: &Code,
    ) -> Option<()> {
        self.shrink(work)?;
        let is_done =
            work.ranges()?.1.iter().all(|&range| window.holds(range)) && window.contains(0);
        if is_done || top == 0 {
            return self.spell_below(work, code, top);
        }
        let reads_pairs = has_pairs(&work.digits, top)
            && self.ask::<CarryOut>(work.label.value) == CarryOut::Pair;
        if !reads_pairs {
            self.totals(work, |digits, range| {
                let is_single = matches!(digits, [only] if only.weight == 1.into());
                (!is_single && digits[0].position < top).then(|| total_code(range).into())
            })?;
        }
        let (spread, polynomial) = work.base.carry_chains();
        let takes = self.apart(&work.digits, &work.stem("carry"));
        let [scanned, totals] = match reads_pairs {
            true => self.joined_and_added(work, &takes, top)?,
            false => [takes.clone(), takes.clone()],
        };
        let mut gives: Vec<_> =
            takes.iter().filter(|digit| digit.position >= top).cloned().collect();
        for first in 0..top.min(spread as i32) {
            let positions: Vec<_> = (first..top).step_by(spread).collect();
            let digits = at_positions(&totals, positions.iter().copied());
            let ranges: Vec<_> = digits
                .iter()
                .map(|digit| digit.map_or(Alphabet::new(0, 0), |digit| digit.code.alphabet()))
                .collect();
            let (carries, stem) = (
                &CarryAutomaton::of(&polynomial, window.low(), &ranges)?,
                work.stem(&format!(
                    "carry{}",
                    if spread > 1 { format!("{first}_") } else { String::new() }
                )),
            );
            let scan = self.scanned(
                work,
                &carries.automaton,
                &at_positions(&scanned, positions.iter().copied()),
                (&stem, &format!("The carries of {}, from its low end", work.label.subject)),
            )?;
            let chain = CarryScan { carries, scan, stem };
            if work.base.integer().is_some() && work.below.is_none() {
                gives.extend(
                    chain
                        .carry(&mut self.path, (positions.len(), top))
                        .filter(|carry| carry.code.alphabet() != Alphabet::new(0, 0)),
                );
            }
            gives.extend(self.with_carries(
                work,
                &chain,
                positions.into_iter().zip(digits),
                (window, code),
                &polynomial,
            )?);
        }
        work.step(work.recoding(), takes, gives);
        self.spell_below(work, code, top)
    }

    /// Each digit plus its carry, less what it carries on.
    fn with_carries<'d>(
        &mut self,
        work: &DigitWork,
        chain: &CarryScan,
        digits: impl Iterator<Item = (i32, Option<&'d PlacedDigit>)>,
        (window, code): (Alphabet, &Code),
        polynomial: &[Digit],
    ) -> Option<Vec<PlacedDigit>> {
        let (mut gives, mut lookups, mut wide, mut selects) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let listed_code = super::totals::narrowed(code, window);
        for (step, (position, digit)) in digits.enumerate() {
            let mut residues: Vec<_> = chain.carries.carries[step]
                .iter()
                .map(|carry| carry[0].rem_euclid(window.size()))
                .collect();
            residues.sort_unstable();
            residues.dedup();
            let index = |carry: Digit| {
                residues.partition_point(|&own| own < carry.rem_euclid(window.size())) as Digit
            };
            let carry = chain.digit(
                &mut self.path,
                (step, position),
                Code::binary(Alphabet::new(0, residues.len() as Digit - 1)),
                index,
            );
            let inputs: Vec<_> = [&carry].into_iter().chain(digit).collect();
            if can_list(&inputs) {
                let result = |own: &[Digit]| {
                    window.low()
                        + (residues[own[0] as usize] + own.get(1).unwrap_or(&0) - window.low())
                            .rem_euclid(window.size())
                };
                let spelt = |own: &[Digit]| code.encode(result(own)).unwrap_or(0);
                let way = if residues.len() == 2 && inputs.len() == 2 && code.bits() > 1 {
                    self.ask(work.label.value)
                } else {
                    CarryIn::Added
                };
                let both = |own: &[Digit]| {
                    let [no, yes] = [0, 1].map(|carry| spelt(&[carry, own[0]]));
                    no | (if way == CarryIn::Flips { no ^ yes } else { yes }) << code.bits()
                };
                selects.push((way, carry.bits.first().copied().unwrap_or(DataBit::ZERO)));
                lookups.push(if way == CarryIn::Added {
                    Lookup::listed(&inputs, code.bits(), spelt)
                } else {
                    Lookup::listed(&inputs[1..], 2 * code.bits(), both).with(Urgency::BesideCarries)
                });
                gives.push(PlacedDigit::new(position, &listed_code, Vec::new()));
            } else if let [constant, leading] = *polynomial {
                let range = chain.carries.carries[step + 1]
                    .iter()
                    .map(|carry| Alphabet::new(0, carry[0] / leading))
                    .reduce(Alphabet::hull)?;
                let out =
                    chain.digit(&mut self.path, (step + 1, position), total_code(range), |carry| {
                        carry / leading
                    });
                let parts = [
                    chain.carry(&mut self.path, (step, position))?,
                    PlacedDigit { weight: BigInt::from(constant), ..out },
                ];
                wide.push(parts.into_iter().chain(digit.cloned()).collect::<Vec<_>>());
            } else {
                return None;
            }
        }
        let results = self.looked_up(
            &lookups,
            &work.stem("digit"),
            &format!(
                "Each digit of {} with its carry, modulo {}.",
                work.label.subject,
                window.size()
            ),
        )?;
        self.path.begin_paragraph(
            format!(
                "Each carry of {} comes last, and picks one of its digit's two results.",
                work.label.subject
            ),
            None,
        );
        let flips = |path: &mut Datapath,
                     (way, carry): (CarryIn, DataBit),
                     bits: &[DataBit]|
         -> Vec<DataBit> {
            bits[code.bits()..]
                .iter()
                .map(|&bit| if way == CarryIn::Flips { path.and(carry, bit) } else { bit })
                .collect()
        };
        self.path.named(work.stem("flips"));
        let others: Vec<_> = selects
            .iter()
            .zip(&results)
            .map(|(&select, bits)| flips(&mut self.path, select, bits))
            .collect();
        self.path.named(work.stem("picked"));
        for (((digit, (way, carry)), bits), others) in
            gives.iter_mut().zip(selects).zip(results).zip(others)
        {
            let picked = |(&no, other): (&DataBit, DataBit)| {
                if way == CarryIn::Flips {
                    self.path.xor(no, other)
                } else {
                    self.path.mux(carry, other, no)
                }
            };
            digit.bits = if way == CarryIn::Added {
                bits
            } else {
                bits.iter().zip(others).map(picked).collect()
            };
        }
        for parts in wide {
            gives.push(self.total(
                work,
                &parts.iter().collect::<Vec<_>>(),
                total_code(window).into(),
            )?);
        }
        Some(gives)
    }

    /// In a Pisot base, of a value that is not negative.
    pub(super) fn greedy(
        &mut self,
        work: &mut DigitWork,
        code: &Code,
        positions: std::ops::Range<i32>,
    ) -> Option<()> {
        self.single(work)?;
        let ((lowest, ranges), stem) = (work.ranges()?, work.stem("tail"));
        let GreedyAutomata { upward, downward, steps } =
            GreedyAutomata::of(&work.base, lowest, &ranges).ok()?;
        let takes = self.apart(&work.digits, &stem);
        let digits = at_positions(&takes, (lowest..).take(upward.steps.len()));
        let every = |digit: &Option<&PlacedDigit>| {
            digit.iter().flat_map(|digit| digit.code.alphabet().digits()).collect()
        };
        let thermometer =
            self.thermometer(work, digits.iter().map(|digit| (*digit, every(digit))))?;
        let what = format!(
            "How large all below each position of {} is, from its low end",
            work.label.subject
        );
        let tails = self.scanned(work, &upward, &digits, (&stem, &what))?;
        let ranks = |(index, &states): (usize, &usize)| {
            let name = format!("{stem}_rank{index}");
            let bits: Vec<_> = (0..states)
                .map(|state| tails.is_among(&mut self.path, index, &name, |own| own == state))
                .collect();
            [&[DataBit::ONE], &onwards(&mut self.path, &name, &bits)[1..], &[DataBit::ZERO]]
                .concat()
        };
        let reader = SymbolReader {
            thermometer,
            ranks: upward.states.iter().enumerate().map(ranks).collect(),
            stem: work.stem("greedy"),
        };

        self.count_dots(downward.steps.iter().map(Vec::len).sum())?;
        let (path, stem) = (&mut self.path, &reader.stem);
        path.begin_paragraph(format!("What the greedy digits have still to spell, from the top down: an automaton of {} states.", downward.widest()), Some(stem.clone()));
        let conditions: Vec<_> = steps
            .iter()
            .zip(&downward.steps)
            .map(|(step, all)| all.iter().map(|own| reader.is_among(path, step, own.on)).collect())
            .collect();
        let (scan, code, mut gives) = (
            Scan::of(path, &downward, &conditions, stem, Lookahead::Sklansky),
            Arc::new(code.clone()),
            Vec::new(),
        );
        for (index, step) in
            steps.iter().enumerate().rev().filter(|step| positions.contains(&step.1.position))
        {
            let bit =
                |bit: usize| {
                    let (name, mut sets) =
                        (format!("{stem}_digit{index}"), vec![Vec::new(); downward.states[index]]);
                    for &(from, symbols, _) in step.results.iter().filter(|result| {
                        code.encode(result.2).is_some_and(|own| own >> bit & 1 == 1)
                    }) {
                        sets[from].push(reader.is_among(path, step, symbols));
                    }
                    let sets: Vec<_> =
                        sets.into_iter().map(|bits| any_bit(path, &name, bits)).collect();
                    scan.pick(path, index, &name, |path, states| {
                        any_pair(
                            path,
                            &name,
                            states.iter().zip(&sets).map(|(&state, &set)| [state, set]),
                        )
                    })
                };
            gives.push(PlacedDigit::new(step.position, &code, (0..code.bits()).map(bit).collect()));
        }
        work.step(Lemma::Greedy, takes, gives);
        Some(())
    }
}

/// The symbols of the greedy automaton that comes down.
struct SymbolReader {
    thermometer: Thermometer,
    /// For each position: whether its tail has each rank or more.
    ranks: Vec<Vec<DataBit>>,
    stem: String,
}

impl SymbolReader {
    fn is_among(&self, path: &mut Datapath, step: &GreedyStep, symbols: Alphabet) -> DataBit {
        let Some(index) = step.index else { return DataBit::ONE };
        let (name, count) = (format!("{}_on{index}", self.stem), step.ranks as Digit);
        let pair = |digit: Digit| {
            let [first, end] = [symbols.low(), symbols.high() + 1]
                .map(|end| self.ranks[index][(end - digit * count).clamp(0, count) as usize]);
            [
                self.thermometer.is_among(path, index, Alphabet::new(digit, digit), &self.stem),
                path.named(name.clone()).and(first, !end),
            ]
        };
        let pairs: Vec<_> = (symbols.low().div_euclid(count)..=symbols.high().div_euclid(count))
            .map(pair)
            .collect();
        any_pair(path, &name, pairs)
    }
}
