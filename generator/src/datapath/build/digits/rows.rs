//! From totals to a redundant numeral, by rows of the base's own cells.

use std::collections::BTreeMap;

use num_traits::{One, Signed};

use super::DigitWork;
use super::totals::total_code;
use crate::datapath::build::DatapathBuilder;
use crate::datapath::cells::{RowCell, RowOrder};
use crate::ledger::{DataBit, PlacedDigit, constant_bits};
use crate::netlist::Extent;
use crate::numeration::{Alphabet, Code};

/// Digits of one code and one sign, each at a position of its own.
struct OperandRow {
    code: Code,
    is_negated: bool,
    digits: BTreeMap<i32, Vec<DataBit>>,
}

/// The digits as one row or two, if they are that.
fn operand_rows(digits: &[PlacedDigit]) -> Option<Vec<OperandRow>> {
    let mut rows: Vec<OperandRow> = Vec::new();
    for digit in digits {
        let is_negated = digit.weight.abs().is_one().then(|| digit.weight.is_negative())?;
        let takes = |row: &OperandRow| {
            row.is_negated == is_negated
                && row.code.spelling() == digit.code.spelling()
                && !row.digits.contains_key(&digit.position)
        };
        let index = rows.iter().position(takes).unwrap_or(rows.len());
        if index == rows.len() {
            (index < 2).then(|| {
                rows.push(OperandRow {
                    code: Code::clone(&digit.code),
                    is_negated,
                    digits: BTreeMap::new(),
                })
            })?;
        }
        let row = &mut rows[index];
        row.code = row.code.on(row
            .code
            .alphabet()
            .hull(digit.code.alphabet())
            .hull(Alphabet::new(0, 0)))?;
        row.digits.insert(digit.position, digit.bits.clone());
    }
    Some(rows)
}

impl DatapathBuilder<'_> {
    /// Leaves one digit at each position, in a code that has an adder. No carry goes far.
    pub(super) fn carry_free(&mut self, work: &mut DigitWork, code: &Code) -> Option<()> {
        work.trim();
        let (digits, hull) = (code.alphabet(), work.hull()?);
        if !(digits + digits).holds(hull) {
            self.shrink(work)?;
        }
        let ((lowest, ranges), hull) = (work.ranges()?, work.hull()?);
        if digits.holds(hull) {
            return self.spell(work, code);
        }
        let is_tight = |rows: &Vec<OperandRow>| {
            let total = rows.iter().fold(Alphabet::new(0, 0), |sum, row| {
                sum + row.code.alphabet().scaled(if row.is_negated { -1 } else { 1 })
            });
            hull.hull(digits + digits).holds(total)
                || 4 * total.size() < 5 * hull.size()
                    && total.low().signum() == hull.low().signum()
                    && total.high().signum() == hull.high().signum()
        };
        if !operand_rows(&work.digits).is_some_and(|rows| is_tight(&rows)) {
            self.spell(work, &total_code(hull))?;
        }
        let operands: Vec<_> =
            operand_rows(&work.digits)?.into_iter().map(|row| (row.code, row.is_negated)).collect();
        let order = RowOrder {
            operands: operands.clone(),
            result: code,
            lowest,
            ranges: &ranges,
            upward: work.below.is_some(),
        };
        let cells = self.order.cells.source.as_ref()?.conversion(order);
        let cells = self.or_refuse(cells)?;
        self.through(work, operands.into_iter().map(|operand| operand.0).collect(), &cells)
    }

    /// `codes` are those of the first cell's operands.
    pub(super) fn through(
        &mut self,
        work: &mut DigitWork,
        mut codes: Vec<Code>,
        cells: &[RowCell],
    ) -> Option<()> {
        for cell in cells {
            let (stem, extent) = (work.stem("row"), Extent::of(&cell.graph));
            let takes = self.apart(&work.digits, &stem);
            let rows: Vec<_> = match codes.len() {
                1 => vec![takes.iter().map(|digit| (digit.position, digit.bits.clone())).collect()],
                _ => operand_rows(&takes)?.into_iter().map(|row| row.digits).collect(),
            };
            // With enough zeros between its ends, a ring is a row.
            let positions = || {
                takes.iter().map(|digit| digit.position).chain(cell.gives.iter().map(|own| own.0))
            };
            let (lowest, highest) = (
                positions().min()?,
                positions().max()? + (extent.cells_below + extent.cells_above) as i32 + 1,
            );
            let inputs = |position| {
                let digit = |(row, code): (&BTreeMap<_, Vec<_>>, &Code)| {
                    row.get(&position)
                        .cloned()
                        .unwrap_or_else(|| constant_bits(code.zero(), code.bits()))
                };
                rows.iter().zip(&codes).map(digit).collect::<Vec<_>>()
            };
            let ring: Vec<_> = (lowest..=highest).map(inputs).collect();
            let caption = format!(
                "A row of cells takes {} to the digits {}. Each vector is one gate of the cell, at every position.",
                work.label.subject,
                cell.result.alphabet()
            );
            self.path.begin_paragraph(caption, None);
            let results = self.copied(
                &cell.graph,
                &ring.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                &stem,
            )?;
            let kept = cell.gives.iter().filter(|own| work.below.is_none_or(|top| own.0 < top));
            let gives = kept
                .map(|(position, code)| {
                    PlacedDigit::new(*position, code, results[(position - lowest) as usize].clone())
                })
                .collect();
            work.step(work.recoding(), takes, gives);
            codes = vec![cell.result.clone()];
        }
        Some(())
    }
}
