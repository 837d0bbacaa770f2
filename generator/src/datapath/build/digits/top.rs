//! Spells the top of a numeral in fewer digits, where its value is known to be small. See `numeration::room`.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::DigitWork;
use super::copies::Lookup;
use super::totals::total_code;
use crate::datapath::build::DatapathBuilder;
use crate::formula::{NumeralType, ValueRange};
use crate::ledger::{Lemma, PlacedDigit, by_position, total_range};
use crate::numeration::{Alphabet, Code, Digit, numeral_range, top_range};

/// The most values that several top digits of an integer base are listed for.
const MAX_LISTED_TOP: Digit = 1024;

/// So many digits for a value that they can spell, lowest first.
fn spelt(value: Digit, radix: Digit, alphabet: Alphabet, count: usize) -> Option<Vec<Digit>> {
    let Some(above) = count.checked_sub(1) else { return (value == 0).then(Vec::new) };
    let (least, most) = numeral_range(radix, alphabet, above);
    let leaves = |digit: &Digit| {
        (value - digit) % radix == 0
            && (least.clone()..=most.clone()).contains(&((value - digit) / radix).into())
    };
    let digit = alphabet.digits().filter(leaves).min_by_key(|digit| digit.abs())?;
    Some([vec![digit], spelt((value - digit) / radix, radix, alphabet, above)?].concat())
}

/// The range of each digit below a position.
fn low_ranges(work: &DigitWork, position: i32) -> Option<Vec<(i32, Alphabet)>> {
    work.digits
        .iter()
        .filter(|digit| digit.position < position)
        .map(|digit| Some((digit.position, digit.range()?)))
        .collect()
}

impl DatapathBuilder<'_> {
    /// Moves all that is above a position down to it and the next few, as coordinates.
    fn gathered(&mut self, work: &mut DigitWork, position: i32) -> Option<()> {
        if let Some(odd) =
            work.digits.iter().find(|digit| digit.position >= position && digit.dots().is_none())
        {
            let (low, high) =
                work.digits.iter().cloned().partition(|digit| digit.position < position);
            let mut top = DigitWork { digits: high, ..work.clone() };
            self.respell(&mut top, &total_code(odd.code.alphabet().hull(work.hull()?)))?;
            let (step, low): (_, Vec<_>) = (top.steps.pop()?, low);
            work.step(step.lemma, [low.clone(), step.takes].concat(), [low, step.gives].concat());
        }
        let highest = work.digits.iter().map(|digit| digit.position).max()?.max(position);
        let powers = work.base.power_coordinates((highest - position + 1) as usize);
        let lowered = |digit: &PlacedDigit| match usize::try_from(digit.position - position) {
            Ok(above) => (position..)
                .zip(&powers[above])
                .filter(|part| *part.1 != BigInt::ZERO)
                .map(|(position, weight)| PlacedDigit {
                    position,
                    weight: weight * &digit.weight,
                    ..digit.clone()
                })
                .collect(),
            Err(_) => vec![digit.clone()],
        };
        work.digits = work.digits.iter().flat_map(lowered).collect();
        Some(())
    }

    /// Adds up what was gathered, in as few bits as the known ranges need.
    fn add_top(
        &mut self,
        work: &mut DigitWork,
        position: i32,
        known: &[Alphabet],
    ) -> Option<Vec<PlacedDigit>> {
        let (mut gives, mut tops): (Vec<_>, Vec<_>) = (
            work.digits.iter().filter(|digit| digit.position < position).cloned().collect(),
            Vec::new(),
        );
        for (own, digits) in by_position(&work.digits).split_off(&position) {
            tops.push(self.total(
                work,
                &digits,
                total_code(known[(own - position) as usize]).into(),
            )?);
        }
        gives.extend(tops.clone());
        work.step(Lemma::Top(position), work.digits.clone(), gives);
        Some(tops)
    }

    /// The last totals become so many digits from `position` up.
    fn list_top(
        &mut self,
        work: &mut DigitWork,
        (position, count): (i32, usize),
        code: &Code,
        numeral: impl Fn(&[Digit]) -> Option<Vec<Digit>>,
    ) -> Option<()> {
        let stem = work.stem("top");
        let (low, tops): (Vec<_>, Vec<_>) = self
            .apart(&work.digits, &stem)
            .into_iter()
            .partition(|digit| digit.position < position);
        let bits = |totals: &[Digit]| {
            let mut parts = vec![0; work.base.degree()];
            tops.iter()
                .zip(totals)
                .for_each(|(top, &total)| parts[(top.position - position) as usize] = total);
            numeral(&parts)
                .into_iter()
                .flatten()
                .rfold(0, |bits, digit| bits << code.bits() | code.encode(digit).unwrap_or(0))
        };
        (count * code.bits() <= 128).then_some(())?;
        let lookup = Lookup::listed(&tops.iter().collect::<Vec<_>>(), count * code.bits(), bits);
        let bits = self
            .looked_up(
                &[lookup],
                &stem,
                &format!(
                    "The top {count} digits of {}, from the small value that is left for them.",
                    work.label.subject
                ),
            )?
            .remove(0);
        let code = Arc::new(code.clone());
        let digits = (position..)
            .zip(bits.chunks(code.bits()))
            .map(|(position, bits)| PlacedDigit::new(position, &code, bits.to_vec()));
        work.step(
            Lemma::Recode,
            [low.clone(), tops].concat(),
            low.into_iter().chain(digits).collect(),
        );
        Some(())
    }

    /// In an integer base. The digits below the last `count` must be in the port's code already. `None` if those
    /// may be left with more than they can spell.
    pub(super) fn fit_top(
        &mut self,
        work: &mut DigitWork,
        numeral: &NumeralType,
        range: &ValueRange,
        count: usize,
    ) -> Option<()> {
        let (radix, digits, position) =
            (work.base.integer()?, numeral.code.alphabet(), (numeral.digits - count) as i32);
        if work.digits.iter().all(|digit| digit.position < position) {
            return Some(());
        }
        self.gathered(work, position)?;
        let (mut least, mut most) = top_range(
            radix,
            &(range.least.clone(), range.most.clone()),
            position,
            &low_ranges(work, position)?,
        )?;
        if let Some(nominal) =
            total_range(by_position(&work.digits).get(&position).map_or(&[], Vec::as_slice))
        {
            if digits.holds(nominal) {
                return self.spell(work, &numeral.code);
            }
            (least, most) = (least.max(nominal.low().into()), most.min(nominal.high().into()));
        }
        let (room, known) =
            (numeral_range(radix, digits, count), Alphabet::new(least.to_i128()?, most.to_i128()?));
        (room.0 <= known.low().into()
            && room.1 >= known.high().into()
            && (count == 1 || known.size().max(digits.size()) <= MAX_LISTED_TOP))
            .then_some(())?;
        self.add_top(work, position, &[known])?;
        match digits.holds(known) {
            true => self.spell(work, &numeral.code),
            false => self.list_top(work, (position, count), &numeral.code, |total| {
                spelt(total[0], radix, digits, count)
            }),
        }
    }

    /// In a complex quadratic base, for a value in the type's own disc.
    pub(super) fn fit_disc(
        &mut self,
        work: &mut DigitWork,
        numeral: &NumeralType,
        norm: &BigInt,
    ) -> Option<()> {
        let room = work
            .base
            .disc_room(numeral.code.alphabet(), numeral.digits)
            .filter(|room| *norm <= room.norm)?;
        let position = (numeral.digits - room.top_digits) as i32;
        self.gathered(work, position)?;
        let known = work.base.top_box(norm, position, &low_ranges(work, position)?)?;
        self.add_top(work, position, &known)?;
        self.list_top(work, (position, room.top_digits), &numeral.code, |parts| {
            room.numerals.get(parts).cloned()
        })
    }
}
