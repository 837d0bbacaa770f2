//! Reduced ordered binary decision diagrams, after Bryant. Two are the same function just if they are the
//! same node.
//!
//! With an adder's top column first, a carry's diagram is a few nodes on top of the one below, so all of
//! them together grow with the width. SAT takes minutes for an adder of a thousand bits.

use rustc_hash::FxHashMap;

/// Twice a node's index, plus one for its complement. Node 0 is the constant 0.
pub type Decision = u32;

pub const NO: Decision = 0;
pub const YES: Decision = 1;

/// A wrong adder's diagrams may grow without bound.
const MAX_STEPS: usize = 1 << 24;

pub struct Decisions {
    /// A variable, and the functions where it is 0 and 1; the first of those is no complement. Later
    /// variables are tested first.
    nodes: Vec<(u32, Decision, Decision)>,
    known: FxHashMap<(u32, Decision, Decision), Decision>,
    results: FxHashMap<(bool, Decision, Decision), Decision>,
    variables: u32,
}

impl Default for Decisions {
    fn default() -> Self {
        Self::new()
    }
}

impl Decisions {
    pub fn new() -> Self {
        Self {
            nodes: vec![(0, NO, NO)],
            known: FxHashMap::default(),
            results: FxHashMap::default(),
            variables: 0,
        }
    }

    pub fn variable(&mut self) -> Decision {
        self.variables += 1;
        self.node(self.variables, NO, YES)
    }

    /// The variable comes after those of its parts.
    pub(super) fn node(&mut self, variable: u32, low: Decision, high: Decision) -> Decision {
        if low == high {
            return low;
        }
        let (key, next) = ((variable, low & !1, high ^ low & 1), 2 * self.nodes.len() as Decision);
        let node = *self.known.entry(key).or_insert(next);
        self.nodes.extend((node == next).then_some(key));
        node ^ low & 1
    }

    /// The first variable of a function that is no constant, and the functions where that is 0 and 1.
    pub(super) fn parts(&self, function: Decision) -> (u32, [Decision; 2]) {
        let variable = self.nodes[function as usize / 2].0;
        (variable, self.cofactors(function, variable))
    }

    fn cofactors(&self, function: Decision, variable: u32) -> [Decision; 2] {
        let (own, low, high) = self.nodes[function as usize / 2];
        if own == variable { [low, high].map(|part| part ^ function & 1) } else { [function; 2] }
    }

    fn settled(&self, is_xor: bool, first: Decision, last: Decision) -> Option<Decision> {
        match is_xor {
            true if first <= YES || first / 2 == last / 2 => Some(first ^ last),
            false if first == NO || first == last ^ 1 => Some(NO),
            false if first == YES || first == last => Some(last),
            _ => self.results.get(&(is_xor, first, last)).copied(),
        }
    }

    /// `None` once the diagrams have grown too large. It keeps its own stack, which is as deep as the
    /// adder is wide.
    fn apply(&mut self, is_xor: bool, one: Decision, other: Decision) -> Option<Decision> {
        let ordered = |one: Decision, other: Decision| (one.min(other), one.max(other));
        let (start, mut stack) = (ordered(one, other), vec![ordered(one, other)]);
        while let Some(&(first, last)) = stack.last() {
            if self.settled(is_xor, first, last).is_some() {
                stack.pop();
                continue;
            } else if self.results.len() > MAX_STEPS {
                return None;
            }
            let variable = self.nodes[first as usize / 2].0.max(self.nodes[last as usize / 2].0);
            let [firsts, lasts] = [first, last].map(|function| self.cofactors(function, variable));
            let parts = [0, 1].map(|value| ordered(firsts[value], lasts[value]));
            match parts.map(|(first, last)| self.settled(is_xor, first, last)) {
                [Some(low), Some(high)] => {
                    let result = self.node(variable, low, high);
                    self.results.insert((is_xor, first, last), result);
                }
                _ => stack.extend(parts),
            }
        }
        self.settled(is_xor, start.0, start.1)
    }

    pub fn and(&mut self, one: Decision, other: Decision) -> Option<Decision> {
        self.apply(false, one, other)
    }

    pub fn xor(&mut self, one: Decision, other: Decision) -> Option<Decision> {
        self.apply(true, one, other)
    }

    pub fn or(&mut self, one: Decision, other: Decision) -> Option<Decision> {
        Some(self.and(one ^ 1, other ^ 1)? ^ 1)
    }

    pub fn mux(&mut self, select: Decision, yes: Decision, no: Decision) -> Option<Decision> {
        if yes == no {
            return Some(yes);
        } else if yes == no ^ 1 {
            return self.xor(select, no);
        }
        let (yes, no) = (self.and(select, yes)?, self.and(select ^ 1, no)?);
        self.or(yes, no)
    }

    /// Bit `i` of the table is the value where the inputs spell `i`.
    pub fn table(&mut self, table: u64, inputs: &[Decision]) -> Option<Decision> {
        let Some((&last, rest)) = inputs.split_last() else { return Some(table as Decision & 1) };
        let (yes, no) = (self.table(table >> (1 << rest.len()), rest)?, self.table(table, rest)?);
        self.mux(last, yes, no)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_are_the_same_node_just_where_their_tables_agree() {
        let mut decisions = Decisions::new();
        let inputs = [(); 3].map(|()| decisions.variable());
        let all: Vec<_> = (0..256).map(|table| decisions.table(table, &inputs).unwrap()).collect();
        assert_eq!(all.iter().collect::<std::collections::BTreeSet<_>>().len(), 256);
        for (one, other) in (0..256).flat_map(|one| (0..256).map(move |other| (one, other))) {
            assert_eq!(decisions.and(all[one], all[other]), Some(all[one & other]));
            assert_eq!(decisions.xor(all[one], all[other]), Some(all[one ^ other]));
        }
    }
}
