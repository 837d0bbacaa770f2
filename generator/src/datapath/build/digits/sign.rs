//! Whether a numeral is negative, and whether it is 0: by an automaton where that is small, and else by its
//! value in binary.

use num_bigint::BigInt;

use super::DigitWork;
use super::copies::{Lookup, can_list};
use super::scan::{Scan, any_bit, carry_network};
use crate::datapath::build::DatapathBuilder;
use crate::datapath::build::heap::WeightedBits;
use crate::datapath::cells::Urgency;
use crate::datapath::strategy::Lookahead;
use crate::formula::{ValueId, ValueRange};
use crate::ledger::{
    ChainBase, ChainPurpose, DataBit, PlacedDigit, SignFlags, sign_sums, sum_range,
};
use crate::numeration::{Alphabet, Automaton, Base, Digit, Reckoning, SignAutomaton};

/// An automaton with more states is larger than the heap for the value.
const MAX_STATES: usize = 14;
/// Where the base's powers are shifts, that heap is small.
const MAX_STATES_BESIDE_SHIFTS: usize = 3;

/// Whether each digit reaches each of its thresholds.
pub struct Thermometer(Vec<(Alphabet, Vec<Digit>, Vec<DataBit>)>);

impl Thermometer {
    pub fn reaches(&self, index: usize, threshold: Digit) -> DataBit {
        let (range, thresholds, bits) = &self.0[index];
        thresholds
            .binary_search(&threshold)
            .map_or(DataBit::ZERO.invert_if(threshold <= range.low()), |place| bits[place])
    }

    pub fn is_among(
        &self,
        path: &mut crate::datapath::circuit::Datapath,
        index: usize,
        digits: Alphabet,
        stem: &str,
    ) -> DataBit {
        path.named(format!("{stem}_on{index}"))
            .and(self.reaches(index, digits.low()), !self.reaches(index, digits.high() + 1))
    }
}

/// Whether the highest digit that is not 0 decides.
pub fn is_decided_at_the_top(base: &Base, digits: Alphabet) -> bool {
    base.integer()
        .is_some_and(|radix| Alphabet::new(1 - radix.abs(), radix.abs() - 1).holds(digits))
}

fn small_automaton(base: &Base, lowest: i32, ranges: &[Alphabet]) -> Option<SignAutomaton> {
    let has_shifts = base.ratio().is_some_and(|ratio| {
        ratio.denominator == 1 && ratio.numerator.unsigned_abs().is_power_of_two()
    });
    SignAutomaton::of(base, lowest, ranges).filter(|found| {
        found.automaton.widest() <= if has_shifts { MAX_STATES_BESIDE_SHIFTS } else { MAX_STATES }
    })
}

/// The one digit at each of some positions, if there is one.
pub fn at_positions(
    digits: &[PlacedDigit],
    positions: impl Iterator<Item = i32>,
) -> Vec<Option<&PlacedDigit>> {
    let all = crate::ledger::by_position(digits);
    positions.map(|position| all.get(&position).map(|own| own[0])).collect()
}

impl DatapathBuilder<'_> {
    /// A missing digit is 0.
    pub(super) fn thermometer<'d>(
        &mut self,
        work: &DigitWork,
        wanted: impl Iterator<Item = (Option<&'d PlacedDigit>, Vec<Digit>)>,
    ) -> Option<Thermometer> {
        let (mut all, mut lookups, mut listed) = (Vec::new(), Vec::new(), Vec::new());
        for (digit, mut thresholds) in wanted {
            let (range, mut bits) =
                (digit.map_or(Alphabet::new(0, 0), |digit| digit.code.alphabet()), Vec::new());
            thresholds.retain(|&threshold| threshold > range.low() && threshold <= range.high());
            thresholds.sort_unstable();
            thresholds.dedup();
            match digit.filter(|_| !thresholds.is_empty()) {
                Some(digit) if can_list(&[digit]) && thresholds.len() < 128 => {
                    listed.push(all.len());
                    lookups.push(
                        Lookup::listed(&[digit], thresholds.len(), |digit| {
                            (1 << thresholds.partition_point(|&own| own <= digit[0])) - 1
                        })
                        .with(Urgency::OnTheLongestPath),
                    );
                }
                Some(digit) => {
                    bits = thresholds
                        .iter()
                        .map(|&threshold| self.reaches(work, digit, threshold))
                        .collect::<Option<_>>()?
                }
                None => {}
            }
            all.push((range, thresholds, bits));
        }
        let results = self.looked_up(
            &lookups,
            &work.stem("reaches"),
            &format!("Each digit of {} is compared with a few constants.", work.label.subject),
        )?;
        listed.into_iter().zip(results).for_each(|(index, bits)| all[index].2 = bits);
        Some(Thermometer(all))
    }

    /// For a digit that is too wide to list.
    fn reaches(
        &mut self,
        work: &DigitWork,
        digit: &PlacedDigit,
        threshold: Digit,
    ) -> Option<DataBit> {
        let (mut heap, range) = (WeightedBits::default(), digit.range()?.shifted(-threshold));
        heap.add_digit(digit, &1.into())?;
        heap.constant -= threshold;
        let label = work.label.inner(
            &format!("over{}", digit.position.abs()),
            &format!("digit {} less {threshold}", digit.position),
        );
        Some(
            !self
                .resolved(
                    heap,
                    ValueRange::between(range.low(), range.high()).word_that_is(true),
                    &label,
                )
                .sign(),
        )
    }

    /// The automaton reads these digits, and `what` says what it finds.
    pub(super) fn scanned(
        &mut self,
        work: &DigitWork,
        automaton: &Automaton,
        digits: &[Option<&PlacedDigit>],
        (stem, what): (&str, &str),
    ) -> Option<Scan> {
        self.count_dots(automaton.steps.iter().map(Vec::len).sum())?;
        let thresholds =
            automaton.steps.iter().map(|step| step.iter().map(|own| own.on.low()).collect());
        let thermometer = self.thermometer(work, digits.iter().copied().zip(thresholds))?;
        self.path.begin_paragraph(
            format!(
                "{what}: an automaton of {} states, run by a prefix network.",
                automaton.widest()
            ),
            Some(stem.into()),
        );
        let conditions = |(index, step): (usize, &Vec<crate::numeration::Transition>)| {
            step.iter()
                .map(|own| thermometer.is_among(&mut self.path, index, own.on, stem))
                .collect()
        };
        let conditions: Vec<_> = automaton.steps.iter().enumerate().map(conditions).collect();
        let lookahead =
            if automaton.widest() == 2 { self.ask(work.label.value) } else { Lookahead::Sklansky };
        Some(Scan::of(&mut self.path, automaton, &conditions, stem, lookahead))
    }

    pub(in crate::datapath::build) fn sign_flags(
        &mut self,
        id: ValueId,
        key: ChainBase,
    ) -> Option<[DataBit; 2]> {
        if let Some(&known) = self.signs.get(&id) {
            return Some(known);
        }
        let mut work = self.work_on(id, key);
        if self.reads_sign_after_cells(id) {
            let code = self.order.cells.source.as_ref()?.signed_code()?;
            self.carry_free(&mut work, &code)?;
        }
        self.shrink(&mut work)?;
        let (lowest, ranges) = work.ranges()?;
        if work.base.integer().is_none()
            && work.base.is_real()
            && small_automaton(&work.base, lowest, &ranges).is_none()
        {
            // On fewer digits it may be small.
            let is_better = |code: &crate::numeration::Code| {
                small_automaton(&work.base, 0, &[code.alphabet(); 32]).is_some()
            };
            if let Some(code) = self
                .order
                .cells
                .source
                .as_ref()
                .and_then(|source| source.signed_code())
                .filter(is_better)
            {
                self.carry_free(&mut work, &code)?;
            }
        }
        self.single(&mut work)?;
        let (lowest, ranges) = work.ranges()?;
        let flags = match small_automaton(&work.base, lowest, &ranges) {
            _ if is_decided_at_the_top(&work.base, work.hull()?) => {
                self.sign_by_top(&mut work, lowest, ranges.len())?
            }
            Some(automaton) => self.sign_by_automaton(&mut work, lowest, &automaton)?,
            None => self.sign_by_value(&work, lowest, &ranges)?,
        };
        self.signs.insert(id, [flags.negative, flags.zero]);
        self.claim_chain(work, ChainPurpose::Sign(id), Some(flags));
        Some(self.signs[&id])
    }

    /// A digit that counts less than 0 generates, and one that counts no more than 0 propagates. If all do
    /// that and none generates, all are 0.
    fn sign_by_top(
        &mut self,
        work: &mut DigitWork,
        lowest: i32,
        count: usize,
    ) -> Option<SignFlags> {
        let stem = work.stem("sign");
        work.digits = self.apart(&work.digits, &stem);
        let thermometer = self.thermometer(
            work,
            at_positions(&work.digits, (lowest..).take(count))
                .into_iter()
                .map(|digit| (digit, vec![0, 1])),
        )?;
        let column = |(index, position): (usize, i32)| match [0, 1]
            .map(|threshold| thermometer.reaches(index, threshold))
        {
            [zero, one] if work.base.is_positive() || position % 2 == 0 => [!zero, !one],
            [zero, one] => [one, zero],
        };
        let caption = format!(
            "The highest digit of {} that is not 0 decides.\nOf the digits i down to j, gi_j says that they are below 0, and pi_j that none is above.",
            work.label.subject
        );
        self.path.begin_paragraph(caption, Some(stem.clone()));
        let [negative, none_above] = carry_network(
            &mut self.path,
            &stem,
            &(0..count).zip(lowest..).map(column).collect::<Vec<_>>(),
            Lookahead::Sklansky,
        )
        .pop()?;
        Some(SignFlags {
            negative,
            zero: self.path.named(format!("{stem}_zero")).and(none_above, !negative),
            words: Vec::new(),
        })
    }

    fn sign_by_automaton(
        &mut self,
        work: &mut DigitWork,
        lowest: i32,
        SignAutomaton { automaton, endings }: &SignAutomaton,
    ) -> Option<SignFlags> {
        let (stem, steps) = (work.stem("sign"), automaton.steps.len());
        work.digits = self.apart(&work.digits, &stem);
        let digits = at_positions(&work.digits, (lowest..lowest + steps as i32).rev());
        let scan = self.scanned(
            work,
            automaton,
            &digits,
            (&stem, &format!("The value of {}, from its top digit down", work.label.subject)),
        )?;
        let [negative, zero] =
            [("negative", Reckoning::Negative), ("zero", Reckoning::Zero)].map(|(name, ending)| {
                scan.is_among(&mut self.path, steps, &format!("{stem}_{name}"), |state| {
                    endings[state] == ending
                })
            });
        Some(SignFlags { negative, zero, words: Vec::new() })
    }

    fn sign_by_value(
        &mut self,
        work: &DigitWork,
        lowest: i32,
        ranges: &[Alphabet],
    ) -> Option<SignFlags> {
        let ((sums, zero_bits), mut words) = (sign_sums(&work.base, lowest, ranges), Vec::new());
        for (part, sum) in sums.iter().enumerate() {
            let mut heap = WeightedBits::default();
            for digit in &work.digits {
                let weight: &BigInt = &sum.0[(digit.position - lowest) as usize];
                self.count_dots(digit.bits.len() * crate::formula::signed_digit_count(weight))?;
                heap.add_digit(digit, weight)?;
            }
            heap.constant += &sum.1;
            let label = match work.base.is_real() {
                true => {
                    work.label.inner("scaled", "a multiple of its value, exact enough for the sign")
                }
                false => work.label.inner(&format!("part{part}"), "one of its coordinates"),
            };
            let mut word = sum_range(sum, ranges).word_that_is(true);
            word.bits = word.bits.max(zero_bits + 1);
            words.push(self.resolved(heap, word, &label).bits);
        }
        let (stem, negative) = (
            work.stem("zero"),
            if work.base.is_real() { *words[0].last()? } else { DataBit::ZERO },
        );
        self.path
            .begin_paragraph(format!("Whether {} is 0.", work.label.subject), Some(stem.clone()));
        self.path.forget_gates();
        let tested: std::collections::BTreeSet<_> =
            words.iter().flat_map(|word| &word[zero_bits..]).copied().collect();
        let is_never = tested.iter().any(|&bit| tested.contains(&!bit));
        Some(SignFlags {
            negative,
            zero: if is_never { DataBit::ZERO } else { !any_bit(&mut self.path, &stem, tested) },
            words,
        })
    }
}
