//! When a stream takes an item and offers a result, cycle for cycle.

use std::collections::VecDeque;

use super::cycle::Cycle;
use super::interface::{Interface, Protocol};

/// The timing that a stream promises, from a reset on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Handshake {
    pub has_packets: bool,
    latency: u32,
    /// For each result that is owed, the cycles that it has been under way.
    ages: VecDeque<u32>,
    pub in_ready: bool,
}

impl Handshake {
    pub fn new(interface: &Interface) -> Self {
        let (has_packets, latency) = (interface.protocol == Protocol::Packets, interface.latency);
        Self { has_packets, latency, ages: VecDeque::new(), in_ready: true }
    }

    pub fn out_valid(&self) -> bool {
        self.ages.front().is_some_and(|&age| age >= self.latency)
    }

    pub fn owes(&self) -> bool {
        !self.ages.is_empty()
    }

    pub fn takes(&self, cycle: &Cycle) -> bool {
        cycle.en && self.in_ready && !cycle.rst
    }

    /// The rising edge that ends a cycle.
    pub fn tick(&mut self, cycle: &Cycle) {
        let is_offered = self.out_valid();
        if self.takes(cycle) && (cycle.last || !self.has_packets) {
            self.ages.push_back(0);
        }
        // One total is resolved at a time, and a second waits in the loop. A pipeline moves as a whole.
        let (moving, in_ready) = match self.has_packets {
            true => (1, self.ages.len() < 2),
            false => (if self.in_ready { usize::MAX } else { 0 }, !(is_offered && cycle.stalls)),
        };
        self.ages.iter_mut().take(moving).for_each(|age| *age = self.latency.min(*age + 1));
        self.ages.drain(..usize::from(is_offered && !cycle.stalls));
        self.in_ready = in_ready || cycle.rst;
        self.ages.retain(|_| !cycle.rst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::samples::{accumulator, adder};

    /// `in_ready` and `out_valid` in each cycle. An item is offered in all, and `s` marks a stall.
    fn run(interface: &Interface, cycles: &str, last: bool) -> [String; 2] {
        let (mut handshake, mut flags) =
            (Handshake::new(interface), [String::new(), String::new()]);
        for mark in cycles.chars() {
            flags[0] += if handshake.in_ready { "1" } else { "0" };
            flags[1] += if handshake.out_valid() { "1" } else { "0" };
            handshake.tick(&Cycle { stalls: mark == 's', last, ..Cycle::of(Vec::new()) });
        }
        flags
    }

    #[test]
    fn a_stall_reaches_in_ready_a_cycle_later() {
        let stream = adder(1, 1).pipelined(2, false).streamed();
        assert_eq!(run(&stream, "s..ss...", false), ["11110011", "00111111"]);
    }

    #[test]
    fn short_packets_wait_for_the_total_before() {
        let packets = accumulator().streamed();
        assert_eq!(run(&packets, "........", true), ["11001001", "00100100"]);
        assert_eq!(run(&packets, "ssssssss", false), ["11111111", "00000000"]);
    }
}
