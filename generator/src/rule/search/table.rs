//! One question to the SAT solver: is there a table of carries of this shape?
//!
//! Each entry's carry is order-encoded. The solver starts with no constraint but the zero window,
//! and hears of a window of digits only once its answer has gone wrong there.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::faults::{Violation, Windows};
use crate::numeration::{Alphabet, Digit, Laurent};
use crate::rule::{Condition, Stage, z};

/// A window is constrained for all carries at once where that takes at most this many clauses.
const MAX_CLAUSES_A_WINDOW: usize = 125;

/// A digit that the carry reads.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Rising. The digits between two thresholds behave alike.
    pub thresholds: Vec<Digit>,
    /// The carry only rises with this digit (1), only falls (-1), or is free (0).
    pub slope: i8,
}

impl Column {
    pub fn class(&self, digit: Digit) -> usize {
        self.thresholds.partition_point(|&threshold| threshold <= digit)
    }

    pub fn classes(&self) -> usize {
        self.thresholds.len() + 1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// Has the power 0 within its span.
    pub zero: Laurent,
    pub input: Alphabet,
    pub output: Alphabet,
    pub carries: Alphabet,
    /// The offset of the first column; the columns include the offset 0.
    pub lowest: i32,
    pub columns: Vec<Column>,
}

pub enum Answer {
    Found(Vec<Digit>),
    Refuted,
    /// The budget ran out, or the search was stopped.
    Undecided,
}

struct Budget<'a> {
    left: u64,
    go_on: &'a mut dyn FnMut() -> bool,
}

impl Callbacks for Budget<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.left = self.left.saturating_sub(1);
            if self.left.is_multiple_of(64) && !(self.go_on)() {
                self.left = 0;
            }
        }
    }

    fn stop(&self) -> bool {
        self.left == 0
    }
}

struct ClauseSet<'a> {
    solver: Solver<Budget<'a>>,
    carries: Alphabet,
    /// For each entry, "the carry is at least `v`" for each `v` above the least.
    at_least: Vec<Vec<Lit>>,
}

impl ClauseSet<'_> {
    fn add(&mut self, clause: &[Lit]) {
        self.solver.add_clause_reuse(&mut clause.to_vec());
    }

    /// The literal for "`sign` times the carry is below `value`"; `None` where it never is.
    fn below(&self, entry: usize, sign: Digit, value: Digit) -> Option<Lit> {
        let least = if sign > 0 { value } else { 1 - value };
        let literal =
            *self.at_least[entry].get(usize::try_from(least - self.carries.low() - 1).ok()?)?;
        Some(if sign > 0 { !literal } else { literal })
    }

    /// Demands `Σ coefficient · carry ≤ room`, unless a literal of `clause` holds.
    fn limit(&mut self, terms: &[(usize, Digit)], room: Digit, clause: &mut Vec<Lit>) {
        let all =
            terms.iter().fold(Alphabet::new(0, 0), |all, term| all + self.carries.scaled(term.1));
        if all.low() > room {
            return self.add(clause);
        } else if all.high() <= room {
            return;
        }
        let ((entry, c), rest) = (terms[0], &terms[1..]);
        for value in self.carries.scaled(c.signum()).digits() {
            let length = clause.len();
            clause.extend(self.below(entry, c.signum(), value));
            self.limit(rest, room - c.abs() * value, clause);
            clause.truncate(length);
            if all.low() + c.abs() * (value - self.carries.scaled(c.signum()).low()) > room {
                break;
            }
        }
    }

    fn mend(&mut self, fault: &Violation, table: &[Digit]) {
        let clauses = (self.carries.size() as usize).saturating_pow(fault.terms.len() as u32 - 1);
        if clauses <= MAX_CLAUSES_A_WINDOW {
            return self.limit(&fault.terms, fault.room, &mut Vec::new());
        }
        // Forbid these carries, each weakened as far as still breaks the limit.
        let mut excess =
            fault.terms.iter().map(|&(entry, c)| c * table[entry]).sum::<Digit>() - fault.room - 1;
        let mut clause = Vec::new();
        for &(entry, c) in &fault.terms {
            let value = c.signum() * table[entry];
            let relief = (excess / c.abs()).min(value - self.carries.scaled(c.signum()).low());
            excess -= relief * c.abs();
            clause.extend(self.below(entry, c.signum(), value - relief));
        }
        self.add(&clause);
    }

    fn table(&self) -> Vec<Digit> {
        let count = |literals: &Vec<Lit>| {
            literals.iter().filter(|&&l| self.solver.value_lit(l) == lbool::TRUE).count()
        };
        self.at_least.iter().map(|literals| self.carries.low() + count(literals) as Digit).collect()
    }
}

impl Shape {
    pub fn entries(&self) -> usize {
        self.columns.iter().map(Column::classes).product()
    }

    /// The entry for a window of zeros. The first column counts fastest.
    fn idle_entry(&self) -> usize {
        self.columns.iter().rfold(0, |entry, column| entry * column.classes() + column.class(0))
    }

    /// `go_on` is asked now and then whether to continue.
    pub fn solve(&self, conflicts: u64, go_on: &mut dyn FnMut() -> bool) -> Answer {
        let solver = Solver::new(SolverOpts::default(), Budget { left: conflicts, go_on });
        let mut formula = ClauseSet { solver, carries: self.carries, at_least: Vec::new() };
        let idle = self.idle_entry();
        for entry in 0..self.entries() {
            // The solver tries `false` first, which these signs make the carry 0.
            let values = self.carries.digits().skip(1);
            let literals: Vec<Lit> =
                values.map(|v| Lit::new(formula.solver.new_var_default(), v > 0)).collect();
            literals.windows(2).for_each(|pair| formula.add(&[pair[0], !pair[1]]));
            if entry == idle {
                literals.iter().for_each(|literal| formula.add(&[Lit::new(literal.var(), false)]));
            }
            let mut stride = 1;
            for column in &self.columns {
                if column.slope != 0 && entry / stride % column.classes() > 0 {
                    for (k, &here) in literals.iter().enumerate() {
                        let before = formula.at_least[entry - stride][k];
                        formula.add(&if column.slope > 0 {
                            [!before, here]
                        } else {
                            [before, !here]
                        });
                    }
                }
                stride *= column.classes();
            }
            formula.at_least.push(literals);
        }
        let windows = Windows::new(self);
        loop {
            let verdict = formula.solver.solve_limited(&[]);
            if verdict != lbool::TRUE {
                return if verdict == lbool::FALSE { Answer::Refuted } else { Answer::Undecided };
            }
            let table = formula.table();
            let faults = windows.faults(&table);
            if faults.is_empty() {
                return Answer::Found(table);
            }
            let budget = formula.solver.cb_mut();
            budget.left = budget.left.saturating_sub(1 + table.len() as u64 / 100);
            if budget.left == 0 || !(budget.go_on)() {
                return Answer::Undecided;
            }
            faults.iter().for_each(|fault| formula.mend(fault, &table));
        }
    }

    /// Where a part of the table, over the first `columns` columns, has this carry.
    fn condition(&self, part: &[Digit], columns: usize, carry: Digit) -> Condition {
        if part.iter().all(|&q| q == carry) {
            return Condition::All(Vec::new());
        } else if !part.contains(&carry) {
            return Condition::Any(Vec::new());
        }
        let (column, offset) = (&self.columns[columns - 1], self.lowest + columns as i32 - 1);
        Condition::any(part.chunks(part.len() / column.classes()).enumerate().map(
            |(class, part)| {
                let low = class.checked_sub(1).map(|k| z(offset).ge(column.thresholds[k]));
                let high = column.thresholds.get(class).map(|&next| z(offset).le(next - 1));
                Condition::all(low.into_iter().chain(high).chain([self.condition(
                    part,
                    columns - 1,
                    carry,
                )]))
            },
        ))
    }

    /// The stage for a table; `None` where its cases would be too long to write.
    pub fn stage(&self, table: &[Digit]) -> Option<Stage> {
        let carries = self.carries.digits().filter(|&carry| carry != 0);
        let stage = Stage::new(self.zero.clone(), self.input, self.output);
        carries
            .fold(stage, |stage, carry| {
                stage.carry(carry, self.condition(table, self.columns.len(), carry))
            })
            .minimised()
    }
}
