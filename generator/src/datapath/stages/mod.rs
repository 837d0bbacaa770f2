//! Cuts logic into stages. `delays` and `luts` say how long each gate takes, and `cutter` places the cuts.

mod copies;
mod cutter;
mod delays;
mod flow;
mod luts;

pub use copies::copy_registers;

use super::lower::Logic;
use super::model;
use crate::clock::{LutFabric, MAX_STAGES};
use cutter::StageCutter;
use delays::GateDelays;
use luts::LutMapping;

/// A cut may lengthen the shortest period by this many hundredths, to save registers.
const LEEWAY: u32 = 3;
/// Where the logic as it was cut misses the period, it is cut for one that is so many hundredths shorter.
const TIGHTENINGS: [u32; 5] = [0, 3, 7, 12, 20];
/// A shorter period than is asked for is worth this much of the area, since it leaves the placer a margin.
const MARGIN_WORTH: f64 = 0.2;
/// What a bit that just passes a stage costs, beside one that is made in it.
const PASSING_COSTS: [u32; 3] = [4, 1, 32];
/// In µm².
const REGISTER_AREA: f64 = 96.0;

/// For each signal, the first and the last stage in which it needs a register after it or is read from its
/// last. An output is read after the last register.
#[derive(Clone)]
pub struct StageSpans {
    pub stages: usize,
    pub made: Vec<usize>,
    pub last_read: Vec<usize>,
    /// The signals from this one on are copies, whose registers must stay apart.
    pub first_copy: usize,
}

/// How often a signal changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ChangeRate {
    Never,
    /// It then stays until the result is taken, so one register serves all later stages.
    OncePerPacket,
    EveryCycle,
}

fn rates(logic: &Logic) -> Vec<ChangeRate> {
    let (mut rates, mut is_shown) =
        (vec![ChangeRate::EveryCycle; logic.signals], vec![false; logic.signals]);
    logic.shown.iter().for_each(|&signal| is_shown[signal] = true);
    rates[0] = ChangeRate::Never;
    for gate in &logic.gates {
        let (signal, pins) =
            (gate.output.signal(), gate.pins().iter().map(|pin| rates[pin.signal()]));
        let least =
            if gate.shape.is_on_chain() { ChangeRate::OncePerPacket } else { ChangeRate::Never };
        rates[signal] = match pins.max().unwrap_or(least) {
            _ if is_shown[signal] => ChangeRate::OncePerPacket,
            ChangeRate::Never if least != ChangeRate::Never && logic.shown.is_empty() => {
                ChangeRate::EveryCycle
            }
            rate => rate.max(least),
        };
    }
    rates
}

impl StageSpans {
    fn of(logic: &Logic, mut made: Vec<usize>, stages: usize) -> Self {
        let rates = rates(logic);
        made.iter_mut()
            .zip(&rates)
            .filter(|own| *own.1 == ChangeRate::Never)
            .for_each(|own| *own.0 = 0);
        let mut last = made.clone();
        for gate in &logic.gates {
            for pin in gate.pins() {
                last[pin.signal()] = last[pin.signal()].max(made[gate.output.signal()]);
            }
        }
        logic.outputs.iter().flatten().for_each(|bit| last[bit.signal()] = stages);
        logic.loops.iter().for_each(|bit| last[bit.kept] = last[bit.kept].max(made[bit.kept] + 1));
        for (signal, rate) in
            rates.into_iter().enumerate().filter(|own| own.1 != ChangeRate::EveryCycle)
        {
            last[signal] = last[signal].min(made[signal] + usize::from(rate != ChangeRate::Never));
        }
        Self { stages, made, last_read: last, first_copy: logic.signals }
    }

    fn register_bits(&self) -> usize {
        self.last_read.iter().zip(&self.made).map(|(last, made)| last - made).sum()
    }
}

/// Logic as it was cut, and its cost by the model.
#[derive(Clone)]
pub struct Staging {
    pub spans: StageSpans,
    /// In ps.
    pub period: u32,
    /// In µm², or in LUTs and registers.
    pub area: f64,
}

impl Staging {
    fn of(logic: &Logic, fabric: Option<&LutFabric>, made: Vec<usize>, stages: usize) -> Self {
        let spans = StageSpans::of(logic, made, stages);
        let (delays, area) = match fabric {
            Some(fabric) => {
                let mapping = LutMapping::of(logic, fabric, &spans.made);
                (mapping.delays(), mapping.cells(&spans))
            }
            None => {
                let gates: f64 = logic.gates.iter().map(|gate| model::gate(gate.shape).area).sum();
                (GateDelays::in_cells(logic), gates + REGISTER_AREA * spans.register_bits() as f64)
            }
        };
        Self { period: delays.period(logic, &spans.made), area, spans }
    }

    /// What is made small, of those that reach a period.
    pub fn cost(&self, period: u32) -> f64 {
        self.area.max(1.0)
            * (1.0 + MARGIN_WORTH * (f64::from(self.period) / f64::from(period)).max(0.85))
    }
}

/// Finds the cuts of one piece of logic.
pub struct Pipeliner<'a> {
    logic: &'a Logic,
    fabric: Option<&'a LutFabric>,
    cutter: StageCutter<'a>,
}

/// With no clock to reach: the shortest period that so many stages allow, and then the fewest registers that keep it.
pub fn evenly(logic: &Logic, fabric: Option<&LutFabric>, stages: usize) -> Staging {
    let made = match stages {
        0 | 1 => vec![0; logic.signals],
        _ => {
            let Pipeliner { cutter, .. } = Pipeliner::new(logic, fabric);
            let path = cutter.shortest_path(stages);
            let used = cutter.stages_needed(path).unwrap_or(stages);
            with_idle_stages(logic, cutter.cut(used, path + path / 100 * LEEWAY, 1), used, stages)
        }
    };
    Staging::of(logic, fabric, made, stages)
}

/// Stages that the logic cannot use go where the fewest bits cross.
fn with_idle_stages(logic: &Logic, made: Vec<usize>, used: usize, stages: usize) -> Vec<usize> {
    let (StageSpans { mut made, last_read, .. }, mut crossing) =
        (StageSpans::of(logic, made, used), vec![0; used + 1]);
    (1..made.len())
        .flat_map(|signal| made[signal]..last_read[signal])
        .for_each(|stage| crossing[stage + 1] += 1);
    let mut is_read = vec![false; logic.signals];
    let pins = logic.gates.iter().flat_map(|gate| gate.pins());
    pins.chain(logic.outputs.iter().flatten()).for_each(|bit| is_read[bit.signal()] = true);
    let inner = || {
        logic
            .gates
            .iter()
            .map(|gate| gate.output.signal())
            .chain(logic.loops.iter().map(|bit| bit.before))
    };
    inner().for_each(|signal| is_read[signal] = false);
    crossing[0] = is_read[1..].iter().filter(|&&is_read| is_read).count();
    let narrowest = (0..=used).rev().min_by_key(|&before| crossing[before]).unwrap_or(used);
    for signal in inner() {
        made[signal] += if made[signal] >= narrowest { stages - used } else { 0 };
    }
    made
}

impl<'a> Pipeliner<'a> {
    pub fn new(logic: &'a Logic, fabric: Option<&'a LutFabric>) -> Self {
        let delays = match fabric {
            Some(fabric) => LutMapping::of(logic, fabric, &vec![0; logic.signals]).delays(),
            None => GateDelays::in_cells(logic),
        };
        Self { logic, fabric, cutter: StageCutter::new(logic, delays) }
    }

    /// The shortest period that so many stages should allow.
    pub fn shortest_period(&self, stages: usize) -> u32 {
        self.cutter.delays.period_of(self.cutter.shortest_path(stages))
    }

    fn staged(&self, stages: usize, path: u32, passing_cost: u32) -> Staging {
        Staging::of(self.logic, self.fabric, self.cutter.cut(stages, path, passing_cost), stages)
    }

    /// A cut that reaches a period, in so many stages or else in the fewest; and the longest path that it was cut for.
    fn first_cut(&self, period: u32, stages: Option<usize>) -> Option<(Staging, u32)> {
        let longest = self.cutter.delays.path_within(period)?;
        let cut = |tightening: &u32| {
            let path = longest - longest / 100 * tightening;
            let least = self
                .cutter
                .stages_needed(path)
                .filter(|&least| least <= stages.unwrap_or(MAX_STAGES))?;
            Some((self.staged(stages.unwrap_or(least), path, PASSING_COSTS[0]), path))
        };
        TIGHTENINGS.iter().map_while(cut).find(|found| found.0.period <= period)
    }

    /// In the fewest stages, and with little care for the registers.
    pub fn quickly(&self, period: u32) -> Option<Staging> {
        self.first_cut(period, None).map(|found| found.0)
    }

    /// The cheapest of several cuts into so many stages.
    pub fn thoroughly(&self, period: u32, stages: usize) -> Option<Staging> {
        let (first, longest) = self.first_cut(period, Some(stages))?;
        let shortest = self.cutter.shortest_path(stages).min(longest);
        let paths = [longest, longest.midpoint(shortest).max(longest / 100 * 92), shortest];
        let costs = &PASSING_COSTS[..if self.fabric.is_some() { 3 } else { 2 }];
        let cuts = paths
            .into_iter()
            .flat_map(|path| costs.iter().map(move |&cost| self.staged(stages, path, cost)));
        let cuts = cuts.filter(|cut| cut.period <= period).chain([first]);
        cuts.min_by(|one, other| one.cost(period).total_cmp(&other.cost(period)))
    }
}
