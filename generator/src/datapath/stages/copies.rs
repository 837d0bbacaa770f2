//! A register with many readers is copied, so that each copy can stand near its own.

use std::collections::BTreeMap;

use super::StageSpans;
use crate::datapath::circuit::{Bundle, GateShape, LogicGate, Paragraph};
use crate::datapath::lower::Logic;
use crate::ledger::DataBit;

pub const MOST_READERS: usize = 48;

/// Later stages come first, since their copies are readers in the stage before.
pub fn copy_registers(logic: &mut Logic, spans: &mut StageSpans) {
    let (first_copy, mut made) = (logic.signals, spans.made.clone());
    let mut by_stage = vec![Vec::new(); spans.stages + 1];
    (0..logic.gates.len())
        .for_each(|index| by_stage[made[logic.gates[index].output.signal()]].push(index));
    for stage in (1..spans.stages).rev() {
        // For each signal from a register: the gates that read it. A column of a chain is one reader.
        let mut readers = BTreeMap::<_, Vec<_>>::new();
        for &index in by_stage[stage]
            .iter()
            .filter(|&&index| logic.gates[index].shape != GateShape::ChainCarry)
        {
            let pins = logic.gates[index].pins().iter().map(|pin| pin.signal());
            let is_registered = |&pin: &usize| {
                made[pin] < stage.min(spans.last_read.get(pin).copied().unwrap_or(0))
            };
            pins.filter(is_registered).for_each(|pin| readers.entry(pin).or_default().push(index));
        }
        readers.retain(|_, gates| gates.len() > MOST_READERS);
        if !readers.is_empty() {
            let caption = "Copies of signals that the next stage reads in many places".into();
            logic.paragraphs.push(Paragraph { caption, shared_name: None });
            logic.bundles.push(Bundle {
                name: format!("copies{stage}"),
                paragraph: logic.paragraphs.len() - 1,
            });
        }
        for (signal, gates) in readers {
            for part in gates.chunks(gates.len().div_ceil(gates.len().div_ceil(MOST_READERS))) {
                let copy = DataBit::of(made.len());
                made.push(stage - 1);
                for &index in part {
                    let has_carry = logic
                        .gates
                        .get(index + 1)
                        .is_some_and(|next| next.shape == GateShape::ChainCarry);
                    let pins = logic.gates[index..=index + usize::from(has_carry)]
                        .iter_mut()
                        .flat_map(LogicGate::pins_mut);
                    pins.filter(|pin| pin.signal() == signal)
                        .for_each(|pin| *pin = copy.invert_if(pin.is_inverted()));
                }
                by_stage[stage - 1].push(logic.gates.len());
                logic.gates.push(LogicGate::copy(
                    copy,
                    DataBit::of(signal),
                    logic.bundles.len() - 1,
                ));
            }
        }
    }
    logic.signals = made.len();
    logic.gates.sort_by_key(|gate| made[gate.output.signal()]);
    *spans = StageSpans { first_copy, ..StageSpans::of(logic, made, spans.stages) };
}
