//! The ways in which a value becomes the digits of an output, or of a `Modulo`.

use std::ops::Range;

use super::DigitWork;
use crate::datapath::build::DatapathBuilder;
use crate::datapath::cells::RowCell;
use crate::error::{Error, Result};
use crate::formula::{NumeralForm, NumeralType, Operator, ValueId, Vouched, short_sum_digits};
use crate::ledger::{ChainBase, ChainPurpose, DataBit, PlacedDigit, by_position, constant_bits};
use crate::numeration::{Alphabet, Code, Digit, Room, top_range};

/// The one output of a converter whose digits are groups of its words' bits.
pub struct WiredDigits {
    /// Each one's position, input, bit and weight.
    pub dots: Vec<(i32, usize, usize, Digit)>,
    /// What they are spelt in, and the cells that take that to the output's code.
    pub code: Code,
    pub cells: Vec<RowCell>,
}

/// For each offset that is worth trying, the digits that a numeral without redundancy would have.
fn windows(radix: Digit, digits: Alphabet) -> [Alphabet; 4] {
    let (least, most) = (digits.low(), (digits.high() - radix.abs() + 1).max(digits.low()));
    [0, -radix.abs() / 2, least, most]
        .map(|offset| Alphabet::new(0, radix.abs() - 1).shifted(offset.clamp(least, most)))
}

impl DatapathBuilder<'_> {
    /// Keeps the reason, for the case that nothing else works.
    pub(super) fn or_refuse<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.refusal = Some(error)).ok()
    }

    /// Whether an output is made from its value's binary heap. A short sum has the adder's own cells.
    pub(in crate::datapath::build) fn takes_heap(
        &self,
        id: ValueId,
        numeral: &NumeralType,
    ) -> bool {
        let is_short = short_sum_digits(&self.formula.values, id, numeral)
            .is_some_and(|digits| digits <= numeral.digits || numeral.wraps);
        numeral.base.digit_bits().is_some() && !is_short
    }

    /// Spells the positions below `top`, and leaves the others as they are.
    pub(super) fn spell_below(
        &mut self,
        work: &mut DigitWork,
        code: &Code,
        top: i32,
    ) -> Option<()> {
        let (low, high): (_, Vec<_>) =
            work.digits.iter().cloned().partition(|digit| digit.position < top);
        let (done, mut part) = (work.steps.len(), DigitWork { digits: low, ..work.clone() });
        self.spell(&mut part, code)?;
        for step in part.steps.drain(done..) {
            work.step(
                step.lemma,
                [step.takes, high.clone()].concat(),
                [step.gives, high.clone()].concat(),
            );
        }
        Some(())
    }

    pub(in crate::datapath::build) fn residue(
        &mut self,
        id: ValueId,
        operand: ValueId,
        radix: Digit,
        count: usize,
    ) -> Option<()> {
        let mut work = self.work_on(operand, ChainBase::Integer(radix));
        let window = Alphabet::new(0, radix - 1);
        (work.label, work.below) = (self.labels.of_value(id), Some(count as i32));
        self.propagate(&mut work, window, count as i32, &Code::binary(window))?;
        let digits = self.claim_chain(work, ChainPurpose::Residue(id), None);
        self.residues.insert(id, digits);
        Some(())
    }

    /// The bits of an output, and the positions that it uses. A type without digits takes all that there are.
    pub(in crate::datapath::build) fn numeral_output(
        &mut self,
        output: usize,
        numeral: &NumeralType,
    ) -> Option<(Vec<DataBit>, Range<i32>)> {
        let id = self.formula.outputs[output].value;
        let takes_heap = self.order.wired.is_none() && self.takes_heap(id, numeral);
        let work = match (self.order.wired, numeral.base.integer()) {
            (Some(wired), _) => self.wired_output(id, numeral, wired)?,
            (None, None) => self.algebraic_output(id, numeral)?,
            (None, Some(radix)) => self
                .redundant_output(id, numeral, radix, takes_heap)
                .or_else(|| self.resolved_output(id, numeral, radix, takes_heap))?,
        };
        let digits = self.claim_chain(
            work,
            if takes_heap {
                ChainPurpose::OutputOfHeap(output)
            } else {
                ChainPurpose::Output(output)
            },
            None,
        );
        let digits = by_position(&digits);
        let used = digits
            .keys()
            .fold(0..1, |all, &position| all.start.min(position)..all.end.max(position + 1));
        if numeral.digits > 0
            && digits.keys().any(|position| !numeral.positions().contains(position))
        {
            let why = format!(
                "in base {}, the digits of {} would reach from the power {} to {}",
                numeral.base,
                self.formula.outputs[output].name,
                used.start,
                used.end - 1
            );
            return self.or_refuse(Err(Error::invalid(why).with_help(
                "leave the result without a type, and it gets the digits that it needs",
            )));
        }
        let bits = |position| {
            digits.get(&position).map_or_else(
                || constant_bits(numeral.code.zero(), numeral.code.bits()),
                |digit| digit[0].bits.clone(),
            )
        };
        Some((numeral.positions().flat_map(bits).collect(), used))
    }

    fn output_work(&self, id: ValueId, numeral: &NumeralType) -> DigitWork {
        DigitWork {
            below: numeral.wraps.then(|| numeral.positions().end),
            ..self.work_on(id, ChainBase::of(&numeral.base))
        }
    }

    fn wired_output(
        &mut self,
        id: ValueId,
        numeral: &NumeralType,
        wired: &WiredDigits,
    ) -> Option<DigitWork> {
        let dot = |&(position, input, bit, weight): &(i32, usize, usize, Digit)| {
            PlacedDigit::of_bit(position, weight.into(), self.inputs[input].bits[bit])
        };
        let mut work = DigitWork::new(
            &numeral.base,
            &self.labels.of_value(id),
            wired.dots.iter().map(dot).collect(),
        );
        work.below = numeral.wraps.then(|| numeral.positions().end);
        work.trim();
        self.spell(&mut work, &wired.code)?;
        self.through(&mut work, vec![wired.code.clone()], &wired.cells).map(|()| work)
    }

    fn algebraic_output(&mut self, id: ValueId, numeral: &NumeralType) -> Option<DigitWork> {
        let (mut work, top) = (self.output_work(id, numeral), numeral.positions().end);
        match (&numeral.form, &self.formula.values[id].operator) {
            (NumeralForm::Greedy(_), _) => {
                self.greedy(&mut work, &numeral.code, numeral.positions())?
            }
            (NumeralForm::Customary | NumeralForm::Bcd, _) => {
                self.propagate(&mut work, numeral.code.alphabet(), top, &numeral.code)?
            }
            (NumeralForm::Any, operator) => {
                self.carry_free(&mut work, &numeral.code)?;
                if let Operator::Fit(_, Vouched::Norm(norm)) = operator
                    && numeral.digits > 0
                    && work.digits.iter().any(|digit| digit.position >= top)
                {
                    self.fit_disc(&mut work, numeral, norm)?;
                }
            }
        }
        Some(work)
    }

    /// In an integer base, with no carry that goes far. `None` where the digits leave no room for that.
    fn redundant_output(
        &mut self,
        id: ValueId,
        numeral: &NumeralType,
        radix: Digit,
        takes_heap: bool,
    ) -> Option<DigitWork> {
        let (digits, range) = (numeral.code.alphabet(), &self.formula.values[id].range);
        let count = if numeral.wraps {
            0
        } else {
            Room::of(
                radix,
                digits.hull(
                    Alphabet::new(0, radix.abs() - 1).scaled((digits.size() < radix.abs()).into()),
                ),
                numeral.digits,
            )
            .top_digits
        };
        let mut work = if takes_heap {
            let span = [2 * radix.abs() - 2, radix.abs()]
                .into_iter()
                .find(|&span| span < digits.size())?;
            let window = Alphabet::new(0, span)
                .shifted((-span / 2).clamp(digits.low(), digits.high() - span));
            self.digits_of_heap(id, numeral, window, numeral.digits - count)?
        } else {
            let mut work = self.output_work(id, numeral);
            work.trim();
            (digits.size() > radix.abs() || digits.holds(work.hull()?)).then_some(())?;
            self.carry_free(&mut work, &numeral.code).map(|()| work)?
        };
        if work
            .digits
            .iter()
            .any(|digit| !digit.is_in(&numeral.code) || digit.position >= numeral.digits as i32)
            || by_position(&work.digits).len() < work.digits.len()
        {
            self.fit_top(&mut work, numeral, range, count)?;
        }
        Some(work)
    }

    /// In an integer base, with all digits but the top one free of redundancy.
    fn resolved_output(
        &mut self,
        id: ValueId,
        numeral: &NumeralType,
        radix: Digit,
        takes_heap: bool,
    ) -> Option<DigitWork> {
        let (digits, range) = (numeral.code.alphabet(), &self.formula.values[id].range);
        let top = numeral.digits - usize::from(!numeral.wraps);
        let fits = |window: &Alphabet| {
            let low: Vec<_> = (0..top as i32).map(|position| (position, *window)).collect();
            let left =
                top_range(radix, &(range.least.clone(), range.most.clone()), top as i32, &low);
            digits.holds(*window)
                && (numeral.wraps
                    || left.is_some_and(|(least, most)| {
                        least >= digits.low().into() && most <= digits.high().into()
                    }))
        };
        let window = windows(radix, digits).into_iter().find(fits)?;
        self.propagates |= digits.size() > radix.abs();
        let mut work = if takes_heap {
            self.digits_of_heap(id, numeral, window, top)?
        } else {
            let mut work = self.output_work(id, numeral);
            self.propagate(&mut work, window, top as i32, &numeral.code).map(|()| work)?
        };
        if !numeral.wraps {
            self.fit_top(&mut work, numeral, range, 1)?;
        }
        self.refusal = None;
        Some(work)
    }
}
