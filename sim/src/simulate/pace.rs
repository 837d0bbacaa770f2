//! Watches a simulator's results come, and says when to end it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use carryfree_generator::internal::{Cycle, Interface};

/// Once this has passed, a run of no set length ends. Most end sooner, by their estimate.
const USUAL_TIME: Duration = Duration::from_secs(10);
/// The results that such a run waits for all the same.
const LEAST_RESULTS: u64 = 12;
/// No cycle of a sound design takes this long, and some multiple of its compiling too.
const LEAST_PATIENCE: Duration = Duration::from_secs(60);

pub struct Pace {
    /// Before this run of the simulator.
    spent: Duration,
    patience: Duration,
    /// The lines after which the run may be cut short, if it may be.
    enough: Option<u64>,
    lines: u64,
    last_change: Duration,
}

impl Pace {
    /// `delay` is the cycles that the first result may take; `None` if the run must not be cut short.
    pub fn new(compiling: Duration, spent: Duration, delay: Option<u64>) -> Self {
        let (patience, enough) =
            (LEAST_PATIENCE + 10 * compiling, delay.map(|delay| delay + LEAST_RESULTS));
        Self { spent, patience, enough, lines: 0, last_change: Duration::ZERO }
    }

    /// Given how long the simulator has run, and the lines that it has written.
    pub fn is_enough(&mut self, elapsed: Duration, lines: u64) -> bool {
        if std::mem::replace(&mut self.lines, lines) != lines {
            self.last_change = elapsed;
        }
        self.has_had_its_time(elapsed) || elapsed - self.last_change > self.patience
    }

    /// Else a run that was ended had come to a halt.
    pub fn has_had_its_time(&self, elapsed: Duration) -> bool {
        self.spent + elapsed > USUAL_TIME && self.enough.is_some_and(|enough| self.lines >= enough)
    }
}

pub fn cycles_to_first_result(interface: &Interface, cycles: &[Cycle]) -> u64 {
    // Neither a stream's stalls nor its packets have a set length.
    if interface.has_handshake() {
        return cycles.len().min(interface.latency as usize + 400) as u64;
    }
    let from_first = (0..).zip(cycles).skip_while(|(_, cycle)| !cycle.counts);
    let due = from_first.filter(|(_, cycle)| cycle.en).nth(interface.latency as usize);
    due.map_or(cycles.len() as u64, |(index, _)| index)
}

/// Each call gives the lines that a growing file has so far.
pub fn line_counter(path: &Path) -> impl FnMut() -> u64 + use<> {
    let (mut file, mut lines) = (File::open(path), 0);
    move || {
        let mut new = Vec::new();
        if file.as_mut().is_ok_and(|file| file.read_to_end(&mut new).is_ok()) {
            lines += new.iter().filter(|&&byte| byte == b'\n').count() as u64;
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(delay: Option<u64>, samples: &[(u64, u64)]) -> Vec<bool> {
        let mut pace = Pace::new(Duration::from_secs(1), Duration::from_secs(1), delay);
        samples
            .iter()
            .map(|&(seconds, lines)| pace.is_enough(Duration::from_secs(seconds), lines))
            .collect()
    }

    #[test]
    fn a_slow_run_ends_after_its_time_but_not_before_some_results() {
        assert_eq!(ends(Some(0), &[(5, 100), (10, 200)]), [false, true]);
        assert_eq!(ends(Some(50), &[(20, 40), (30, 62)]), [false, true]);
    }

    #[test]
    fn a_run_of_a_set_length_ends_only_if_it_halts() {
        assert_eq!(
            ends(None, &[(60, 100), (120, 101), (180, 101), (200, 101)]),
            [false, false, false, true]
        );
    }
}
