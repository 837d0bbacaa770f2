//! A stage as the table of all that can come to it, and with that the exact check of a rule.

use std::collections::BTreeMap;

use super::{RingCase, RingMove, RingRule, RingTask, Situation};
use crate::error::{Error, ErrorKind, Result};
use crate::numeration::{RingCarry, RingPoint, distinct};

const MAX_SITUATIONS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RingRow {
    pub at: Situation,
    pub gives: RingMove,
}

/// In the order of their situations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RingTable(pub Vec<RingRow>);

impl RingRow {
    /// What is left of the digit before the carry from below comes.
    pub fn rest(&self) -> RingPoint {
        self.at.digit - self.gives.carry.worth
    }

    /// The next situation, where the position below makes this move.
    pub fn above(&self, below: RingMove) -> Situation {
        Situation { digit: self.rest() + below.carry.up, mark: self.gives.mark, below: below.mark }
    }
}

impl RingTable {
    pub fn row(&self, at: Situation) -> Option<&RingRow> {
        self.0.binary_search_by_key(&at, |row| row.at).ok().map(|index| &self.0[index])
    }

    /// For each mark, the moves that a position with it can make.
    pub fn moves(&self) -> Vec<Vec<RingMove>> {
        let marks = self.0.iter().map(|row| row.at.mark.max(row.at.below) + 1).max().unwrap_or(0);
        let mut moves = vec![Vec::new(); marks];
        self.0.iter().for_each(|row| moves[row.at.mark].push(row.gives));
        moves.into_iter().map(distinct).collect()
    }

    pub fn carries(&self) -> Vec<RingPoint> {
        distinct(self.0.iter().map(|row| row.gives.carry.up))
    }

    pub fn rests(&self) -> Vec<RingPoint> {
        distinct(self.0.iter().map(RingRow::rest))
    }

    /// Those that it leaves.
    pub fn marks(&self) -> Vec<usize> {
        distinct(self.0.iter().map(|row| row.gives.mark))
    }

    /// All that can come to the next stage.
    pub(super) fn next(&self) -> Vec<Situation> {
        let moves = self.moves();
        let mut rows = self.0.clone();
        rows.sort_unstable_by_key(|row| (row.rest(), row.gives.mark, row.at.below));
        rows.dedup_by_key(|row| (row.rest(), row.gives.mark, row.at.below));
        distinct(rows.iter().flat_map(|row| moves[row.at.below].iter().map(|&own| row.above(own))))
    }

    /// The digits of one move share a case, and a mark that makes no difference is left out.
    fn cases(&self) -> Vec<RingCase> {
        let has_marks = self.moves().len() > 1;
        let mut digits = BTreeMap::<_, Vec<_>>::new();
        for alike in self.0.chunk_by(|a, b| (a.at.digit, a.at.mark) == (b.at.digit, b.at.mark)) {
            let looks_below = alike.iter().any(|row| row.gives != alike[0].gives);
            for RingRow { at, gives } in alike.iter().filter(|row| row.gives != RingMove::default())
            {
                let key = (has_marks.then_some(at.mark), looks_below.then_some(at.below), *gives);
                digits.entry(key).or_default().push(at.digit);
            }
        }
        let case = |((mark, below, gives), digits)| RingCase {
            digits: distinct(digits),
            mark,
            below,
            gives,
        };
        digits.into_iter().map(case).collect()
    }
}

impl RingRule {
    /// The same sums, with no carry and the mark 0 in endless zeros, and without the stages that do nothing.
    pub(super) fn of(origin: &str, tables: &[RingTable]) -> Self {
        let (mut stages, mut idle, mut shift) =
            (Vec::new(), Situation::default(), RingCarry::default());
        let mut marks = vec![0];
        for table in tables {
            let own = table.row(idle).expect("zeros come to every stage").gives;
            let mut next_marks = table.marks();
            next_marks.sort_by_key(|&mark| mark != own.mark);
            let number =
                |all: &[usize], mark| all.iter().take_while(|&&other| other != mark).count();
            let row = |&RingRow { at, gives }: &RingRow| RingRow {
                at: Situation {
                    digit: at.digit + shift.worth - shift.up,
                    mark: number(&marks, at.mark),
                    below: number(&marks, at.below),
                },
                gives: RingMove { mark: number(&next_marks, gives.mark), ..gives.minus(own.carry) },
            };
            let mut rows: Vec<_> = table.0.iter().map(row).collect();
            rows.sort_unstable_by_key(|row| row.at);
            stages.extend(Some(RingTable(rows).cases()).filter(|cases| !cases.is_empty()));
            (idle, shift, marks) = (idle.after_alike(own), shift + own.carry, next_marks);
        }
        Self { origin: origin.into(), stages }
    }

    /// Each stage's table, if zeros give no carry and every row of digits ends in the alphabet. Each situation that
    /// is listed may stand above any whose own mark is the one that it has below, so none is missed.
    pub fn tables(&self, task: RingTask) -> Result<Vec<RingTable>> {
        let text = |point| task.radix.frame.text(point);
        let wrong = |stage: usize, why: String| {
            Error::new(
                ErrorKind::Failed,
                format!("stage {} of the rule is wrong: {why}", stage + 1),
            )
            .with_help(
                "`carryfree explain --out` writes a right one for these digits, if it finds any",
            )
        };
        let (mut tables, mut situations) = (Vec::<RingTable>::new(), task.start());
        for (stage, cases) in self.stages.iter().enumerate() {
            let row = |&at: &Situation| {
                let holds = |case: &&RingCase| {
                    case.mark.is_none_or(|mark| mark == at.mark)
                        && case.below.is_none_or(|mark| mark == at.below)
                        && case.digits.binary_search(&at.digit).is_ok()
                };
                RingRow {
                    at,
                    gives: cases.iter().find(holds).map(|case| case.gives).unwrap_or_default(),
                }
            };
            if row(&Situation::default()).gives != RingMove::default() {
                return Err(wrong(stage, "zeros give a carry or a mark".into()));
            }
            tables.push(RingTable(situations.iter().map(row).collect()));
            situations = tables[stage].next();
            if situations.len() > MAX_SITUATIONS || situations.iter().any(|at| !at.digit.is_small())
            {
                let why = format!(
                    "stage {} of the rule gives too many digits to check, or too large ones",
                    stage + 1
                );
                return Err(Error::too_large(why));
            }
        }
        let Some(outside) = situations.iter().map(|at| at.digit).find(|&own| !task.is_digit(own))
        else {
            return Ok(tables);
        };
        let cause = tables.last().and_then(|table| {
            let moves = table.moves();
            let mut pairs = table.0.iter().flat_map(|row| moves[row.at.below].iter().map(move |own| (row, own)));
            let (RingRow { at, gives }, below) = pairs.find(|(row, own)| row.above(**own).digit == outside)?;
            Some(format!(
                "the digit {} with the mark {}, above the mark {}, sends the carry {} and gets {}. That ",
                text(at.digit), at.mark, at.below, text(gives.carry.up), text(below.carry.up)
            ))
        });
        let why = format!(
            "{}leaves {}, which is not among the digits",
            cause.unwrap_or("it ".into()),
            text(outside)
        );
        Err(wrong(tables.len().saturating_sub(1), why))
    }
}
