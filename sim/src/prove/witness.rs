//! Looks for operands on which the file's gates give a wrong result. A false claim may only mean
//! that a hint is stale, so nothing is called wrong without such operands.

use carryfree_generator::internal::{Codes, Cycle, Interface, Reading, Referee, Stimulus, applied};

use super::Counterexample;
use super::cell::{Cell, DigitPort, Node};
use super::yosys::FalseClaim;
use crate::failure::Failure;
use crate::operands::Operands;

/// Gates evaluated, in a search and in one row.
const SEARCH_WORK: usize = 1 << 25;
const ROW_WORK: usize = 1 << 26;

pub struct WitnessSearch<'a> {
    cell: &'a Cell<'a>,
    span: usize,
}

impl<'a> WitnessSearch<'a> {
    pub fn new(cell: &'a Cell<'a>) -> Self {
        Self { cell, span: cell.reach().count() }
    }

    /// The design at a width, with its pipeline's registers read as wires.
    fn design(&self, width: usize) -> Interface {
        Interface { latency: 0, ..self.cell.interface.resized(width) }
    }

    fn result(&self, design: &Interface, operands: &[Codes], sub: bool) -> Option<Codes> {
        let (cell, width) = (self.cell, design.width() as i32);
        let input = |node: &Node, position: i32| {
            let inside = usize::try_from(position).ok().filter(|_| position < width);
            Some(match *node {
                Node::Operand { index, bit } => {
                    inside.map_or(cell.operands[index].code.zero(), |j| operands[index][j]) >> bit
                        & 1
                        == 1
                }
                _ => sub && inside.is_some(),
            })
        };
        let values =
            cell.evaluate(-(cell.row.below as i32)..width + cell.row.above as i32, input, Some);
        let z = &design.outputs()[0];
        (0..z.digits as i32).map(|index| values.code(cell.z(), z.lowest + index)).collect()
    }

    /// What `sim --apply` would find for these cycles.
    fn failure(&self, design: &Interface, cycles: &[Cycle]) -> Option<Failure> {
        let mut referee = Referee::new(design);
        let mut total = vec![self.cell.result.code.zero(); design.width()];
        for cycle in applied(design, cycles.to_vec()) {
            let reading = match design.accumulates() {
                true if cycle.rst => total.clone(),
                true => {
                    let operands = [&cycle.operands[..], std::slice::from_ref(&total)].concat();
                    let next = self.result(design, &operands, cycle.sub)?;
                    std::mem::replace(&mut total, next)
                }
                false => self.result(design, &cycle.operands, cycle.sub)?,
            };
            if let Err(breach) = referee.observe(cycle, Reading::Known(vec![reading])) {
                return Some(Failure::of(design, &breach, referee.passed));
            }
        }
        None
    }

    /// The operands' digits from `start` up, at another width.
    fn moved(&self, cycles: &[Cycle], start: i32, width: usize) -> Vec<Cycle> {
        let operand = |(codes, port): (&Codes, &DigitPort)| {
            let digit =
                |j: i32| usize::try_from(start + j).ok().and_then(|j| codes.get(j)).copied();
            (0..width as i32).map(|j| digit(j).unwrap_or(port.code.zero())).collect()
        };
        let operands =
            |cycle: &Cycle| cycle.operands.iter().zip(&self.cell.operands).map(operand).collect();
        cycles.iter().map(|cycle| Cycle { operands: operands(cycle), ..cycle.clone() }).collect()
    }

    /// Tries the cycles at their own width, and shows a fault at the file's width if it can.
    fn confirmed(&self, cycles: &[Cycle]) -> Option<Counterexample> {
        let (width, file_width) = (cycles[0].operands[0].len(), self.cell.interface.width());
        let attempt = |start: i32, width: usize| {
            let (design, mut cycles) = (self.design(width), self.moved(cycles, start, width));
            let failure = self.failure(&design, &cycles)?;
            cycles.truncate(failure.vector as usize + 1);
            let apply =
                cycles.iter().map(|cycle| Operands::of(&design, cycle, file_width)).collect();
            Some(Counterexample { width, apply, failure, is_of_vhdl: false })
        };
        let found = attempt(0, width)?;
        let spare = width as i32 - file_width as i32;
        let starts = [0, spare, spare / 2].into_iter().chain(1..spare);
        let is_cheap = file_width * self.cell.order.len() * cycles.len() <= ROW_WORK;
        starts.filter(|_| is_cheap).find_map(|start| attempt(start, file_width)).or(Some(found))
    }

    /// Tries the solver's operands: whole, and cut where an end of the row or the last digit lay.
    pub fn around(&self, refutation: &FalseClaim) -> Option<Counterexample> {
        let positions = || refutation.inputs.keys().map(|key| key.1);
        let (first, last) =
            (positions().min().unwrap_or(0).min(-1), positions().max().unwrap_or(0).max(0));
        let digits = |port: &DigitPort| {
            let digit =
                |position| refutation.inputs.get(&(port.name.to_owned(), position)).copied();
            let legal = |&bits: &u128| port.code.decode(bits).is_some();
            (first..=last)
                .map(|position| digit(position).filter(legal).unwrap_or(port.code.zero()))
                .collect()
        };
        let operands: Vec<Codes> = self.cell.operands.iter().map(digits).collect();
        let subs = || {
            refutation
                .inputs
                .iter()
                .filter(|(key, value)| key.0 == "sub" && **value == 1)
                .map(|(key, _)| key.1)
        };
        let mut cycles = vec![Cycle { sub: subs().next().is_some(), ..Cycle::of(operands) }];
        if let Some(total) = cycles[0].operands.pop_if(|_| self.cell.interface.accumulates()) {
            // The total may be one that a single addition to zero leaves.
            let (x, y) = (self.cell.operands[0].code, self.cell.result.code);
            let recoded =
                |&bits: &u128| y.decode(bits).and_then(|d| x.encode(d)).unwrap_or(x.zero());
            let mut first = Cycle::zeros(&self.cell.interface.resized(total.len()));
            first.operands[0] = total.iter().map(recoded).collect();
            cycles.insert(0, first);
        }
        let margin = self.span as i32;
        let starts = [first, 0, subs().min().unwrap_or(first), first - margin];
        let ends = [last + 1, 0, 1, subs().max().unwrap_or(last) + 1, last + 1 + margin];
        let mut cuts = starts
            .into_iter()
            .flat_map(|start| ends.map(|end| (start, end)))
            .filter(|(start, end)| start < end);
        cuts.find_map(|(start, end)| {
            self.confirmed(&self.moved(&cycles, start - first, (end - start) as usize))
        })
    }

    /// Tries the vectors of a simulation.
    pub fn at_random(&self) -> Option<Counterexample> {
        let design = self.design(2 * self.span + 2);
        let length = if design.accumulates() { 8 } else { 1 };
        let work = length * design.width() * (self.cell.order.len() + 1);
        let mut stimulus = Stimulus::new(&design, 1, 0);
        (0..(SEARCH_WORK / work).clamp(8, 4000)).find_map(|_| {
            let cycles: Vec<_> = (0..length).map(|_| stimulus.vector()).collect();
            self.failure(&design, &cycles).and_then(|_| self.confirmed(&cycles))
        })
    }
}
