//! What `explain` tells of a system whose cells take points.

use std::fmt;

use serde::Serialize;

use super::plane::Panel;
use crate::error::Result;
use crate::numeration::{RingPoint, Window, distinct, point_sums};
use crate::rule::RingTable;
use crate::system::RingSystem;

/// A checked rule for digits that are no consecutive integers, or for cells that span a block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RingSummary {
    /// Where it comes from.
    pub origin: String,
    /// The operand digits that a result digit depends on.
    pub window: Window,
    /// Its stages, in order.
    pub stages: Vec<RingStageSummary>,
    #[serde(skip)]
    pub(super) file: String,
    #[serde(skip)]
    radix: String,
}

/// One stage of such a rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RingStageSummary {
    /// How many different digits it takes.
    pub digits: usize,
    /// Its carries, each an expression.
    pub carries: Vec<String>,
    /// How many different marks it leaves.
    pub marks: usize,
    /// How they are chosen.
    pub formulas: Vec<String>,
}

fn digits(table: &RingTable) -> Vec<RingPoint> {
    distinct(table.0.iter().map(|row| row.at.digit))
}

/// Some points among others, which are drawn faintly.
fn panel(ring: &RingSystem, title: String, points: &[RingPoint], others: &[RingPoint]) -> Panel {
    let (text, frame) = (ring.radix.frame.writer(&ring.base), ring.radix.frame);
    let place = |&point: &RingPoint| {
        Panel::place(&ring.base, &point.coordinates(frame.degree), frame.denominator)
    };
    Panel {
        title,
        points: points.iter().map(|point| (place(point), text(*point))).collect(),
        others: others.iter().map(place).collect(),
    }
}

pub fn digits_panel(ring: &RingSystem) -> Panel {
    let what = if ring.span() == 1 { "digits" } else { "values of a block" };
    let title = format!("the {} {what}, and their sums", ring.points.len());
    panel(ring, title, &ring.points, &point_sums(&ring.points, &ring.points))
}

impl RingSummary {
    /// With a picture of each stage's carries.
    pub(super) fn of(ring: &RingSystem) -> Result<(Self, Vec<Panel>)> {
        let (totals, RingSystem { base, radix, .. }) = (ring.totals(false), ring);
        let rule = ring.rules(&totals)?.swap_remove(0);
        let (tables, text) = (rule.tables(ring.task(&totals))?, radix.frame.writer(base));
        let stage = |(table, formulas): (&RingTable, Vec<String>)| RingStageSummary {
            digits: digits(table).len(),
            carries: table.carries().into_iter().map(&text).collect(),
            marks: table.marks().len(),
            formulas,
        };
        let carries = |(index, table): (usize, &RingTable)| {
            let title = format!(
                "stage {}: its {} carries, and the digits it takes",
                index + 1,
                table.carries().len()
            );
            panel(ring, title, &table.carries(), &digits(table))
        };
        let summary = Self {
            window: Window { memory: tables.len() as u32, anticipation: 0 }.spanned(ring.span()),
            stages: tables.iter().zip(rule.describe(base, radix)).map(stage).collect(),
            file: rule.file_text(base, &ring.digits, radix),
            radix: radix.frame.radix_text(),
            origin: rule.origin,
        };
        Ok((summary, tables.iter().enumerate().map(carries).collect()))
    }

    pub(super) fn write_stages(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "\nFirst the operands are added position by position. In each stage, every position"
        )?;
        writeln!(
            f,
            "picks a carry q at once, and its digit z becomes z - {}*q + q[-1], where",
            self.radix
        )?;
        writeln!(
            f,
            "beta is the base and q[-1] the carry from below. It may also leave a mark for the"
        )?;
        writeln!(f, "next stage, which reads its own as m[0] and the one below as m[-1].")?;
        for (index, stage) in self.stages.iter().enumerate() {
            writeln!(
                f,
                "\nStage {}, on {} digits, with {} carries:",
                index + 1,
                stage.digits,
                stage.carries.len()
            )?;
            stage.formulas.iter().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}
