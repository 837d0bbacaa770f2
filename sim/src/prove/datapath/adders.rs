//! Holds the file's last adders to a ripple of full adders, whatever their networks are.

use carryfree_generator::internal::{AdderColumn, DataBit, Decision, Decisions, NO, YES};
use rustc_hash::FxHashMap;

use super::logic::LogicNet;
use super::{Matched, Mismatch};
use crate::prove::gates::{NetId, Primitive};

struct AdderProof<'a> {
    matched: &'a Matched<'a>,
    decisions: Decisions,
    functions: FxHashMap<NetId, Decision>,
}

impl<'a> AdderProof<'a> {
    fn new(matched: &'a Matched<'a>) -> Self {
        Self { matched, decisions: Decisions::new(), functions: FxHashMap::default() }
    }

    /// An operand that the adder reads itself.
    fn direct(&mut self, bit: DataBit) -> Option<Decision> {
        let function = match self.matched.nets[bit.signal()]
            .map(|net| (net, &self.matched.logic.nets[net]))
        {
            _ if bit.is_constant() => NO,
            Some((_, &LogicNet::Constant(value))) => value.into(),
            found => *self.functions.entry(found?.0).or_insert_with(|| self.decisions.variable()),
        };
        Some(function ^ Decision::from(bit.is_inverted()))
    }

    /// A column's operands. Those behind first gates get variables of their own, even if another column has
    /// the same bits. That claims more than is needed, and keeps the diagrams small.
    fn operands(&mut self, column: &AdderColumn, before: DataBit) -> Option<Vec<Decision>> {
        let Matched { ledger, nets, .. } = self.matched;
        let pair = column.operands.get(..2).unwrap_or_default();
        let gate = |gate: &DataBit| {
            let (table, inputs) = ledger.definitions[gate.signal()].table()?;
            (inputs == pair && pair.len() == 2 && gate.signal() < before.signal())
                .then_some((nets[gate.signal()]?, table))
        };
        let (gates, mut operands): (Vec<_>, Vec<_>) =
            (column.first_gates.iter().filter_map(gate).collect(), Vec::new());
        if !gates.is_empty() {
            operands = vec![self.decisions.variable(), self.decisions.variable()];
        }
        for (net, table) in gates {
            let function = self.decisions.table(table, &operands)?;
            self.functions.insert(net, function);
        }
        for &bit in &column.operands[operands.len()..] {
            operands.push(self.direct(bit)?);
        }
        Some(operands)
    }

    /// What the file's gates make of the operands so far.
    fn function(&mut self, net: NetId) -> Option<Decision> {
        let mut stack = vec![net];
        while let Some(&net) = stack.last() {
            let function = match &self.matched.logic.nets[net] {
                _ if self.functions.contains_key(&net) => self.functions[&net],
                LogicNet::Constant(value) => (*value).into(),
                LogicNet::Input | LogicNet::Unread => return None,
                LogicNet::Gate(gate, pins) => {
                    if let Some(&pin) = pins.iter().find(|pin| !self.functions.contains_key(pin)) {
                        stack.push(pin);
                        continue;
                    }
                    let pin = |index: usize| self.functions[&pins[index]];
                    match gate {
                        Primitive::Not => pin(0) ^ 1,
                        Primitive::And => self.decisions.and(pin(0), pin(1))?,
                        Primitive::Or => self.decisions.or(pin(0), pin(1))?,
                        Primitive::Xor => self.decisions.xor(pin(0), pin(1))?,
                        Primitive::Xnor => self.decisions.xor(pin(0), pin(1))? ^ 1,
                        Primitive::Mux => self.decisions.mux(pin(2), pin(1), pin(0))?,
                    }
                }
            };
            self.functions.insert(net, function);
            stack.pop();
        }
        self.functions.get(&net).copied()
    }

    fn require(&mut self, bit: DataBit, wanted: Decision) -> Option<()> {
        self.matched.nets[bit.signal()]
            .map_or(Some(()), |net| (self.function(net)? == wanted).then_some(()))
    }

    /// Proves one sum bit, and gives the next carry.
    fn column(
        &mut self,
        column: &AdderColumn,
        [first, sum]: [DataBit; 2],
        carry: Decision,
    ) -> Option<Decision> {
        let mut addends = self.operands(column, first)?;
        addends.resize(addends.len().max(2), NO);
        let (half, third) =
            (self.decisions.xor(addends[0], addends[1])?, addends.get(2).copied().unwrap_or(carry));
        let wanted = self.decisions.xor(half, third)?;
        self.require(sum, wanted)?;
        self.decisions.mux(half, third, addends[0])
    }
}

pub fn check_sums(
    matched: &Matched,
    columns: &[AdderColumn],
    sums: &[DataBit],
) -> Result<(), Mismatch> {
    let wired = sums
        .iter()
        .rposition(|sum| matched.nets[sum.signal()].is_some())
        .map_or(0, |last| last + 1);
    let (mut proof, mut carry) = (AdderProof::new(matched), NO);
    for (place, column) in columns[..wired].iter().enumerate() {
        carry = proof
            .column(column, [sums[0], sums[place]], carry)
            .ok_or_else(|| matched.mismatch(&sums[place..]))?;
    }
    Ok(())
}

pub fn check_flag(
    matched: &Matched,
    columns: &[AdderColumn],
    flag: DataBit,
) -> Result<(), Mismatch> {
    if matched.nets[flag.signal()].is_none() {
        return Ok(());
    }
    let mut proof = AdderProof::new(matched);
    let all_odd = columns.iter().try_fold(YES, |all, column| {
        let odd = proof
            .operands(column, flag)?
            .into_iter()
            .try_fold(NO, |odd, bit| proof.decisions.xor(odd, bit))?;
        proof.decisions.and(all, odd)
    });
    all_odd.and_then(|wanted| proof.require(flag, wanted)).ok_or_else(|| matched.mismatch(&[flag]))
}
