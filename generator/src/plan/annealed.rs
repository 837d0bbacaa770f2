//! A step whose carries were left to the annealer. No formula says how they are chosen, so the step holds its gates,
//! and is right if a solver finds that they keep its equation.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Operand, Plan, SignalId, Step, Term};
use crate::netlist::arithmetic::Dot;
use crate::netlist::{Bit, DutyVerdict, Graph, Operation, idle};
use crate::numeration::{Alphabet, CarryZero, Code, Digit};

/// No weight or coefficient is larger, so that the equation's terms stay small.
const MAX_WEIGHT: Digit = 1 << 20;

/// `result = Σ operands`, as numerals. With `by_sub`, the last operand is negated where the control `sub` is 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    pub operands: Vec<Operand>,
    pub by_sub: bool,
    pub result: Code,
}

#[derive(Debug)]
pub struct Annealed {
    /// Its ports are the plan's, then `sub` if there is one.
    pub graph: Graph,
    pub by_sub: bool,
    pub takes: Vec<Term>,
    pub output: SignalId,
}

/// A weighted sum of link bits, and the representation of zero that it adds.
pub struct Carry<'a> {
    pub name: &'a str,
    pub zero: &'a CarryZero,
    pub(super) bits: Vec<Dot>,
}

impl PartialEq for Annealed {
    fn eq(&self, other: &Self) -> bool {
        let parts = |own: &Self| (own.graph.to_string(), own.by_sub, own.output);
        parts(self) == parts(other)
            && (&self.graph.carries, &self.takes) == (&other.graph.carries, &other.takes)
    }
}

impl Eq for Annealed {}

impl Hash for Annealed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.graph.node_count().hash(state);
    }
}

/// Those that are not constant.
pub fn carries(cell: &Graph) -> Vec<Carry<'_>> {
    let mut carries: Vec<_> =
        cell.carries.iter().map(|(_, zero)| Carry { name: "", zero, bits: Vec::new() }).collect();
    for (node, op) in cell.nodes() {
        if let Operation::Link(link) = op
            && let Some((index, weight)) = link.carry
        {
            carries[index].name = &link.name;
            carries[index].bits.push((Bit::of(node), weight));
        }
    }
    carries.retain(|carry| !carry.bits.is_empty());
    carries
}

/// What some weighted bits can add up to.
pub fn range_of(dots: &[Dot]) -> Alphabet {
    dots.iter().fold(Alphabet::new(0, 0), |all, dot| all + Alphabet::new(0, dot.1))
}

impl Carry<'_> {
    pub fn range(&self) -> Alphabet {
        range_of(&self.bits)
    }

    /// `is_set` gives a node's value.
    pub fn value(&self, is_set: impl Fn(usize) -> bool) -> Digit {
        self.bits.iter().filter(|dot| is_set(dot.0.node.index())).map(|dot| dot.1).sum()
    }
}

impl Sum {
    /// What a plan adds, if it is no lone negation.
    pub fn of(plan: &Plan) -> Option<Self> {
        let code = |signal: SignalId| Some(plan.signals.get(signal)?.code.clone());
        let operand =
            |term: &Term| Some(Operand { code: code(term.signal)?, negated: term.weight < 0 });
        let (operands, result) =
            (plan.inputs.iter().map(operand).collect::<Option<_>>()?, code(plan.output)?);
        let is_negation = matches!(plan.steps[..], [Step::Negate { .. }]);
        (!is_negation).then(|| Self { operands, by_sub: plan.has_sub(), result })
    }

    /// The code of each of a cell's ports.
    pub fn ports(&self) -> Vec<Code> {
        let sub = self.by_sub.then(|| Code::binary(Alphabet::new(0, 1)));
        self.operands.iter().map(|operand| operand.code.clone()).chain(sub).collect()
    }

    /// One position's operands, added.
    pub fn total(&self, digits: impl Iterator<Item = Digit>, sub: bool) -> Digit {
        let is_turned = |index: usize| self.by_sub && sub && index + 1 == self.operands.len();
        let signed =
            self.operands.iter().zip(digits).map(|(operand, digit)| operand.sign() * digit);
        signed.enumerate().map(|(index, digit)| if is_turned(index) { -digit } else { digit }).sum()
    }

    /// The plan that a cell is.
    pub fn plan(&self, origin: &str, graph: Graph) -> Plan {
        let mut plan = Plan::with_operands(origin, &self.operands);
        plan.output = plan.signal("z".into(), self.result.clone());
        let step = Annealed {
            graph,
            by_sub: self.by_sub,
            takes: plan.inputs.clone(),
            output: plan.output,
        };
        plan.steps.push(Step::Annealed(Arc::new(step)));
        plan
    }

    /// What the carries add to a column in a row of endless zeros, which the equation takes off again.
    pub fn idle_total(&self, cell: &Graph, column: usize) -> Digit {
        let idle = idle(cell, &self.ports().iter().map(Code::zero).collect::<Vec<_>>());
        let total = |carry: &Carry| {
            let zero = &carry.zero.columns()[column];
            carry.value(|node| idle[node] == 1) * zero.coefficients().iter().sum::<Digit>()
        };
        carries(cell).iter().map(total).sum()
    }
}

impl Annealed {
    /// The gates may come from a file.
    pub(super) fn check(&self, plan: &Plan, polynomial: &[Digit]) -> Result<(), String> {
        let is_alone =
            plan.steps.len() == 1 && (&self.takes, self.output) == (&plan.inputs, plan.output);
        let sum = Sum::of(plan).filter(|sum| is_alone && !sum.operands.is_empty());
        let sum = sum.ok_or("annealed gates must stand alone")?;
        let codes = sum.ports();
        let is_narrow = |code: &Code| {
            code.alphabet().high().max(-code.alphabet().low()) <= MAX_WEIGHT
                && code.weights().is_none_or(|(weights, _)| {
                    weights.iter().all(|weight| weight.abs() <= MAX_WEIGHT)
                })
        };
        let frame = |code: &Code| code.ring().map(|ring| ring.frame);
        let own = frame(&sum.result);
        if !self.is_well_formed(&codes, sum.result.bits())
            || !codes.iter().chain([&sum.result]).all(|code| is_narrow(code) && frame(code) == own)
        {
            return Err("the gates are no cell".into());
        } else if !self.graph.carries.iter().all(|(_, zero)| zero.cancels(polynomial, own)) {
            return Err("a carry's weights do not cancel at the base".into());
        }
        match sum.duty(&self.graph, None).and_then(|duty| duty.verdict(&self.graph)) {
            Some(DutyVerdict::Proved) => Ok(()),
            Some(DutyVerdict::Refuted(_)) => {
                Err("some legal operands break the gates' equation".into())
            }
            Some(DutyVerdict::Undecided) | None => Err("the gates are too many to check".into()),
        }
    }

    fn is_well_formed(&self, ports: &[Code], result_bits: usize) -> bool {
        let (graph, mut given) = (&self.graph, Vec::new());
        let is_small = |(power, c): (i32, Digit)| power.abs() <= 64 && c.abs() <= MAX_WEIGHT;
        let is_sound = |(node, op): (_, &Operation)| {
            let operands = graph.operands(node);
            let is_near = |bit: &Bit| {
                bit.from == 0
                    || bit.from.unsigned_abs() <= 64
                        && matches!(graph.op(bit.node), Operation::Link(_))
            };
            let count = match *op {
                Operation::Zero => 0,
                Operation::Input { port, bit }
                    if ports.get(port).is_some_and(|code| bit < code.bits()) =>
                {
                    0
                }
                Operation::And | Operation::Xor => 2,
                Operation::Link(ref link)
                    if link.carry.is_none_or(|(index, weight)| {
                        index < graph.carries.len() && (-MAX_WEIGHT..=MAX_WEIGHT).contains(&weight)
                    }) =>
                {
                    1
                }
                Operation::Wire { wire: 0, bit } => {
                    given.push(bit);
                    1
                }
                _ => return false,
            };
            operands.len() == count && operands.iter().all(is_near)
        };
        graph.nodes().all(is_sound)
            && given.into_iter().eq(0..result_bits)
            && graph.carries.iter().all(|(_, zero)| zero.terms().all(is_small))
    }

    /// The result's codes on a ring, and each carry's values. `operands` has each port's codes.
    pub(super) fn run(&self, operands: &[&[u128]]) -> (Vec<u128>, Vec<Vec<Digit>>) {
        let (values, positions) = (self.graph.on_ring(operands), 0..operands[0].len());
        let result = self.graph.wire_bits(0);
        let code = |j: usize| {
            result.iter().rfold(0, |code, node| code << 1 | u128::from(values[node.index()][j]))
        };
        let carry = |carry: &Carry| {
            positions.clone().map(|j| carry.value(|node| values[node][j])).collect()
        };
        (positions.clone().map(code).collect(), carries(&self.graph).iter().map(carry).collect())
    }
}
