//! The registers after a stage, and those that close a loop in it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::ModuleWriter;
use crate::contract::Control;
use crate::ledger::DataBit;
use crate::netlist::module::{Clocked, Net, Statement};

impl ModuleWriter<'_> {
    /// A loop's register is also the one after its stage. The stage itself reads it by another name.
    pub(super) fn open_loops(&mut self, stage: usize) {
        let own: Vec<_> =
            self.logic.loops.iter().filter(|bit| self.spans.made[bit.kept] == stage).collect();
        for bits in own.chunk_by(|one, next| one.bundle == next.bundle) {
            let bundle = &self.logic.bundles[bits[0].bundle];
            self.caption(&self.logic.paragraphs[bundle.paragraph].caption);
            let name = self.bundle_name(bits[0].bundle, stage);
            let register = self.nets.free_name(&format!(
                "{}_loop{}",
                bundle.name.rsplit_once('_').map_or("", |parts| parts.0),
                stage + 1
            ));
            let (before, kept): (Vec<_>, Vec<_>) =
                bits.iter().map(|bit| (bit.before, bit.kept)).unzip();
            self.statements.extend([
                Statement::Register(Net::of(&register, bits.len())),
                Statement::Wire(self.nets.hold(name.clone(), &before), Some(register[..].into())),
            ]);
            self.made(&before, None, name);
            self.loops.push((register, kept));
        }
    }

    /// Returns their bits.
    pub(super) fn registers(&mut self, stage: usize, has_enable: bool) -> usize {
        let (loops, spans) = (std::mem::take(&mut self.loops), self.spans);
        let looped: FxHashSet<_> = loops.iter().flat_map(|own| own.1.clone()).collect();
        let crosses =
            |signal: &usize| (spans.made[*signal]..spans.last_read[*signal]).contains(&stage);
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for signal in
            (1..self.logic.signals).filter(crosses).filter(|signal| !looped.contains(signal))
        {
            groups.entry(self.carriers[signal]).or_default().push(signal);
        }
        let bits = looped.len() + groups.values().map(Vec::len).sum::<usize>();
        if bits == 0 {
            return 0;
        }
        self.caption(&format!("The registers after stage {}", stage + 1));
        let (mut plain, mut copies) = (Vec::new(), Vec::new());
        let mut load = |writer: &mut Self, name: String, signals: &[usize]| {
            let value =
                writer.nets.word(&signals.iter().copied().map(DataBit::of).collect::<Vec<_>>());
            let is_copy = signals[0] >= spans.first_copy;
            if is_copy { &mut copies } else { &mut plain }.push((name.clone(), value));
            kept_if(is_copy, Statement::Register(writer.nets.hold(name, signals)))
        };
        loops.into_iter().for_each(|(name, signals)| _ = load(self, name, &signals));
        for (carrier, signals) in groups {
            let name =
                self.nets.free_name(&format!("{}_q{}", self.carrier_names[carrier], stage + 1));
            let register = load(self, name, &signals);
            self.statements.push(register);
        }
        for (is_copy, loads) in
            [(false, plain), (true, copies)].into_iter().filter(|own| !own.1.is_empty())
        {
            let (clock, enable) =
                (Control::Clock.to_string(), has_enable.then(|| Control::Enable.to_string()));
            self.statements.push(kept_if(
                is_copy,
                Statement::Clocked(Clocked { clock, reset: None, enable, loads }),
            ));
        }
        bits
    }
}

fn kept_if(is_kept: bool, statement: Statement) -> Statement {
    if is_kept { Statement::Kept(Box::new(statement)) } else { statement }
}
