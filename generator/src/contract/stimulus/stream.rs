//! A source and a sink that keep to AXI4-Stream's rules, with bubbles, stalls and resets in mid-flight.

use fastrand::Rng;

use crate::contract::handshake::Handshake;
use crate::contract::{Cycle, Interface};

/// The weather changes about once in so many items.
const SPELL: u8 = 24;
/// Out of 8 cycles, those with a bubble or a stall. Half of the time there are none.
const HINDRANCES: [u8; 6] = [0, 0, 0, 1, 4, 7];
/// A packet ends after one in so many items.
const PACKET_ODDS: [u8; 4] = [1, 2, 8, 80];

struct Traffic<'a> {
    random: &'a mut Rng,
    handshake: Handshake,
    cycles: Vec<Cycle>,
    stalls: u8,
}

impl Traffic<'_> {
    /// Returns whether its item was taken.
    fn push(&mut self, cycle: Cycle) -> bool {
        let cycle = Cycle { stalls: self.random.u8(..8) < self.stalls, ..cycle };
        let is_taken = self.handshake.takes(&cycle);
        self.handshake.tick(&cycle);
        self.cycles.push(cycle);
        is_taken
    }

    fn send(&mut self, item: Cycle) {
        while !self.push(item.clone()) {}
    }

    /// Until every result that is owed has been taken.
    fn drain(&mut self, idle: &Cycle) {
        while self.handshake.owes() {
            self.push(idle.clone());
        }
    }
}

/// From a reset until the last result is taken. With `random`, the traffic is rough; without, the items are
/// one packet, and nothing hinders them.
pub fn traffic(interface: &Interface, items: Vec<Cycle>, random: Option<&mut Rng>) -> Vec<Cycle> {
    let (is_rough, calm, count) = (random.is_some(), &mut Rng::with_seed(0), items.len());
    let (random, handshake) = (random.unwrap_or(calm), Handshake::new(interface));
    let mut traffic = Traffic { random, handshake, cycles: Vec::new(), stalls: 0 };
    let idle = Cycle { en: false, ..Cycle::zeros(interface) };
    traffic.push(Cycle { rst: true, ..idle.clone() });
    let (mut bubbles, mut packet_odds, mut is_between) = (0, PACKET_ODDS[0], true);
    for (index, item) in items.into_iter().enumerate() {
        let extra = |random: &mut Rng| Cycle { counts: false, last: random.bool(), ..item.clone() };
        if is_rough && traffic.random.u8(..SPELL) == 0 {
            [bubbles, traffic.stalls] =
                [(); 2].map(|()| HINDRANCES[traffic.random.u8(..HINDRANCES.len() as u8) as usize]);
            packet_odds = PACKET_ODDS[traffic.random.u8(..PACKET_ODDS.len() as u8) as usize];
            // The items that count are let out first, and a reset catches others on their way.
            if is_between && traffic.random.bool() {
                traffic.drain(&idle);
                for _ in 0..traffic.random.u32(1..interface.latency.min(16) + 4) {
                    let item = extra(traffic.random);
                    traffic.send(item);
                }
                let (item, en) = (extra(traffic.random), traffic.random.bool());
                traffic.push(Cycle { rst: true, en, ..item });
            }
        }
        while traffic.random.u8(..8) < bubbles {
            let item = extra(traffic.random);
            traffic.push(Cycle { en: false, ..item });
        }
        let last = index + 1 == count || is_rough && traffic.random.u8(..packet_odds) == 0;
        is_between = last || !traffic.handshake.has_packets;
        traffic.send(Cycle { last, ..item });
    }
    traffic.drain(&idle);
    traffic.push(idle);
    traffic.cycles
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::contract::Stimulus;
    use crate::contract::samples::accumulator;

    #[test]
    fn every_mix_of_the_controls_meets_a_stream_that_owes_a_result() {
        let interface = accumulator().streamed();
        let (mut handshake, mut seen) = (Handshake::new(&interface), BTreeSet::new());
        for cycle in Stimulus::new(&interface, 1, 0).run(20_000) {
            seen.extend(handshake.owes().then_some((
                cycle.rst,
                cycle.en,
                cycle.last,
                cycle.stalls,
            )));
            handshake.tick(&cycle);
        }
        assert_eq!((seen.len(), handshake.owes()), (16, false));
    }
}
