//! The codes inside a rule's cell. Between two stages a digit may stay in two parts, its rest and the carry from below,
//! or be their sum. Of several codes for each, the one that gives the fewest gates is taken.

use std::collections::BTreeMap;

use super::logic::DigitFunction;
use crate::contract::Goal;
use crate::netlist::{Cost, Library};
use crate::numeration::{
    Code, CodeMarks, MAX_TABLE_BITS, PartsCode, RingPoint, RingRadix, distinct,
};
use crate::plan::Operand;
use crate::random::Random;
use crate::rule::{RingRow, RingTable, Situation};
use crate::system::RingSystem;

/// The most bits of a digit that stays in parts, with its mark.
const MAX_LOOSE_BITS: usize = 11;
/// The rows of all tables that are built in the search for codes.
const CODE_WORK: usize = 120_000;

/// The point that each code spells.
#[derive(Clone)]
pub struct PointTable(Vec<RingPoint>);

/// The codes of what one stage gives.
#[derive(Clone)]
pub struct StageCodes {
    pub rest: PointTable,
    pub carry: PartsCode,
    /// That of the two together, if they are added before the next stage.
    sum: Option<PointTable>,
    /// Each mark's code. After the last stage there are no bits for any.
    marks: Vec<u128>,
    pub mark_bits: usize,
}

#[derive(Clone)]
pub struct RuleLayout<'a> {
    system: &'a RingSystem,
    operands: &'a [Operand],
    tables: Vec<RingTable>,
    pub stages: Vec<StageCodes>,
    /// What each stage gives.
    pub wires: Vec<Code>,
}

/// What a stage's codes are drawn from.
struct CodeChoices {
    rests: Vec<PointTable>,
    carries: Vec<PartsCode>,
    sums: Vec<PointTable>,
}

impl PointTable {
    /// The short sums of parts, or else the points in turn.
    fn all(points: &[RingPoint]) -> Vec<Self> {
        let found: Vec<_> =
            PartsCode::short(points).iter().map(|code| Self(code.table().collect())).collect();
        let mut listed = points.to_vec();
        listed.sort_by_key(|&point| point != RingPoint::ZERO);
        listed.resize(points.len().next_power_of_two(), RingPoint::ZERO);
        if found.is_empty() { vec![Self(listed)] } else { found }
    }

    pub fn bits(&self) -> usize {
        self.0.len().ilog2() as usize
    }

    fn encode(&self, point: RingPoint) -> u128 {
        self.0.iter().take_while(|&&own| own != point).count() as u128
    }
}

/// Each rest that a stage can leave with each carry that can then come, and the situation that they make.
fn outcomes(table: &RingTable) -> Vec<(RingPoint, RingPoint, Situation)> {
    let moves = table.moves();
    let pairs =
        table.0.iter().flat_map(|row| moves[row.at.below].iter().map(move |&below| (row, below)));
    distinct(pairs.map(|(row, below)| (row.rest(), below.carry.up, row.above(below))))
}

impl CodeChoices {
    fn of(table: &RingTable, is_last: bool) -> Self {
        let carries = PartsCode::all(&table.carries());
        let sums = distinct(outcomes(table).into_iter().map(|own| own.2.digit));
        let sums = if is_last { Vec::new() } else { PointTable::all(&sums) };
        Self { rests: PointTable::all(&table.rests()), carries, sums }
    }

    /// After the last stage, no mark is read.
    fn first(&self, table: &RingTable) -> Option<StageCodes> {
        let count = table.0.iter().map(|row| row.gives.mark + 1).max()?.next_power_of_two();
        let mark_bits = if self.sums.is_empty() { 0 } else { count.ilog2() as usize };
        let marks = (0..count as u128).map(|mark| mark % (1 << mark_bits)).collect();
        let rest = self.rests.first().filter(|own| own.bits() <= MAX_TABLE_BITS)?;
        let (rest, carry) = (rest.clone(), self.carries.first()?.clone());
        let codes = StageCodes { rest, carry, sum: self.sums.first().cloned(), marks, mark_bits };
        Some(if codes.may_stay_loose() { StageCodes { sum: None, ..codes } } else { codes })
    }

    fn vary(&self, codes: &mut StageCodes, random: &mut Random) {
        match random.below(6) {
            0 | 1 => codes.rest = self.rests[random.below(self.rests.len())].clone(),
            2 | 3 => codes.carry = self.carries[random.below(self.carries.len())].clone(),
            4 => random.shuffle(&mut codes.marks[1..]),
            _ if codes.sum.is_some() && codes.may_stay_loose() && random.percent(50) => {
                codes.sum = None
            }
            _ => codes.sum = self.sums.get(random.below(self.sums.len())).cloned(),
        }
    }
}

impl StageCodes {
    pub fn parts_bits(&self) -> usize {
        self.rest.bits() + self.carry.0.len()
    }

    fn may_stay_loose(&self) -> bool {
        self.parts_bits() + self.mark_bits <= MAX_LOOSE_BITS
    }

    /// The rest's bits, and above them the carry's.
    fn parts(&self, rest: RingPoint, carry: RingPoint) -> u128 {
        self.rest.encode(rest) | self.carry.encode(carry).unwrap_or_default() << self.rest.bits()
    }
}

impl<'a> RuleLayout<'a> {
    /// With its rough score. `None` if a digit between two stages has no code.
    pub fn best(
        system: &'a RingSystem,
        operands: &'a [Operand],
        tables: Vec<RingTable>,
        library: &Library,
    ) -> Option<(Self, f64)> {
        let choices = tables
            .iter()
            .enumerate()
            .map(|(stage, own)| CodeChoices::of(own, stage + 1 == tables.len()));
        let choices: Vec<_> = choices.collect();
        let stages = choices
            .iter()
            .zip(&tables)
            .map(|(own, table)| own.first(table))
            .collect::<Option<_>>()?;
        let mut best = Self { system, operands, tables, stages, wires: Vec::new() };
        best.wires = (0..best.stages.len()).map(|stage| best.wire(stage)).collect::<Option<_>>()?;

        let (mut random, mut work) = (Random::new(1), 0);
        let mut costs: Vec<_> = (0..best.stages.len())
            .map(|stage| best.rough_cost(stage, library, &mut work))
            .collect();
        let score = |costs: &[Cost]| {
            costs.iter().copied().fold(Cost::default(), Cost::then).score(Goal::Balanced)
        };
        while work < CODE_WORK {
            let (stage, mut trial, mut trial_costs) =
                (random.below(costs.len()), best.clone(), costs.clone());
            choices[stage].vary(&mut trial.stages[stage], &mut random);
            work += 1;
            let Some(wire) = trial.wire(stage) else { continue };
            trial.wires[stage] = wire;
            for (stage, cost) in trial_costs.iter_mut().enumerate().skip(stage).take(2) {
                *cost = trial.rough_cost(stage, library, &mut work);
            }
            if score(&trial_costs) <= score(&costs) {
                (best, costs) = (trial, trial_costs);
            }
        }
        Some((best, score(&costs)))
    }

    pub fn radix(&self) -> &RingRadix {
        &self.system.radix
    }

    fn rough_cost(&self, stage: usize, library: &Library, work: &mut usize) -> Cost {
        let mut cost = |function: &DigitFunction| {
            *work += 20 + function.rows.len();
            function.rough_cost(library)
        };
        let choice = cost(&self.choice(stage, &self.takes(stage)));
        self.parts(stage).map_or(choice, |parts| choice.then(cost(&self.addition(stage, &parts))))
    }

    /// `None` for too many bits.
    fn wire(&self, stage: usize) -> Option<Code> {
        if stage + 1 == self.stages.len() {
            return Some(self.system.cell.clone());
        }
        let codes = &self.stages[stage];
        let bits = codes.sum.as_ref().map_or(codes.parts_bits(), PointTable::bits);
        let size =
            (bits + codes.mark_bits <= MAX_TABLE_BITS).then(|| 1 << (bits + codes.mark_bits))?;
        let (mut table, mut below) = (vec![None; size], vec![0; size]);
        for (rest, carry, at) in outcomes(&self.tables[stage]) {
            let digit = codes
                .sum
                .as_ref()
                .map_or_else(|| codes.parts(rest, carry), |sum| sum.encode(at.digit));
            let code = (digit | codes.marks[at.mark] << bits) as usize;
            (table[code], below[code]) = (Some(at.digit), below[code] | 1 << codes.marks[at.below]);
        }
        Code::of_points(
            self.radix().frame,
            &table,
            Some(CodeMarks { bits: codes.mark_bits, below }),
        )
        .ok()
    }

    pub fn takes(&self, stage: usize) -> Vec<Operand> {
        stage.checked_sub(1).map_or_else(
            || self.operands.to_vec(),
            |before| vec![Operand::plus(&self.wires[before])],
        )
    }

    /// From what a stage takes and the mark below, to its rest, its carry and its mark.
    pub fn choice<'b>(&self, stage: usize, takes: &'b [Operand]) -> DigitFunction<'b> {
        let (mut inputs, mut bits) = (vec![(0, Situation::default())], 0);
        for Operand { code, negated } in takes {
            let legal: Vec<_> =
                (0..1 << code.bits()).filter_map(|own| Some((own, code.point(own)?))).collect();
            let with = |(low, at): (u128, Situation)| {
                let sum = move |point: RingPoint| {
                    if *negated { at.digit - point } else { at.digit + point }
                };
                legal.iter().map(move |&(own, point)| {
                    (low | own << bits, Situation { digit: sum(point), ..at })
                })
            };
            (inputs, bits) = (inputs.into_iter().flat_map(with).collect(), bits + code.bits());
        }
        let (wire, codes) = (&takes[0].code, &self.stages[stage]);
        if wire.mark_bits() > 0 {
            let marks = &self.stages[stage - 1].marks;
            let with = |(own, at): (u128, Situation)| {
                let mark = marks
                    .iter()
                    .take_while(|&&code| code != own >> (bits - wire.mark_bits()))
                    .count();
                let possible = marks
                    .iter()
                    .enumerate()
                    .filter(move |below| wire.may_follow_mark(*below.1, own));
                possible
                    .map(move |(below, code)| (own | code << bits, Situation { mark, below, ..at }))
            };
            inputs = inputs.into_iter().flat_map(with).collect();
        }
        let result = |row: &RingRow| {
            (
                row.at,
                codes.parts(row.rest(), row.gives.carry.up)
                    | codes.marks[row.gives.mark] << codes.parts_bits(),
            )
        };
        let results: BTreeMap<_, _> = self.tables[stage].0.iter().map(result).collect();
        let rows = inputs.into_iter().map(|(own, at)| (own, at.digit, results[&at])).collect();
        DigitFunction {
            operands: takes,
            extra_bits: wire.mark_bits(),
            result_bits: codes.parts_bits() + codes.mark_bits,
            rows,
        }
    }

    /// A stage's rest and the carry from below, if it adds them.
    pub fn parts(&self, stage: usize) -> Option<Vec<Operand>> {
        let codes = &self.stages[stage];
        let operand = |table: Vec<RingPoint>| {
            let table: Vec<_> = table.into_iter().map(Some).collect();
            Operand::plus(
                &Code::of_points(self.radix().frame, &table, None)
                    .expect("each has few bits, and 0"),
            )
        };
        let tables = [codes.rest.0.clone(), codes.carry.table().collect()].into_iter();
        let adds = stage + 1 == self.stages.len() || codes.sum.is_some();
        adds.then(|| tables.filter(|table| table.len() > 1).map(operand).collect())
    }

    /// From those parts to their sum.
    pub fn addition<'b>(&self, stage: usize, parts: &'b [Operand]) -> DigitFunction<'b> {
        let (codes, wire) = (&self.stages[stage], &self.wires[stage]);
        let of_port = |digit| {
            (0..1 << wire.bits()).find(|&own| wire.point(own) == Some(digit)).unwrap_or_default()
        };
        let result =
            |digit| codes.sum.as_ref().map_or_else(|| of_port(digit), |sum| sum.encode(digit));
        let row = |(rest, carry, at): (RingPoint, RingPoint, Situation)| {
            (codes.parts(rest, carry), at.digit, result(at.digit))
        };
        let rows = distinct(outcomes(&self.tables[stage]).into_iter().map(row));
        DigitFunction {
            operands: parts,
            extra_bits: 0,
            result_bits: wire.bits() - codes.mark_bits,
            rows,
        }
    }
}
