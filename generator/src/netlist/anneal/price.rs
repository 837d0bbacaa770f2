//! What a net costs, quickly enough for every move: in standard cells, or in LUTs.
//!
//! Times are kept as exponentials and summed over all paths. So the delay is a soft maximum, which rewards a move
//! that shortens one of several long paths.

use super::cover::CellCover;
use super::luts::LutCover;
use super::matches::SharedAnds;
use super::net::{CellNet, GateForm, NetGate, NetPin};
use crate::contract::Goal;
use crate::netlist::cost::Cost;
use crate::netlist::library::{CellKind, Library, StandardCell};

/// The most that one gate can take, in ps.
const MAX_GATE_PS: usize = 1023;
/// Logic that only names a carry is left out by synthesis, but is still there to be read.
const HINT_SHARE: f32 = 0.2;
/// In µm², for each pin that reads a neighbour.
const LINK_AREA: f32 = 0.5;
/// Gates inside a LUT are free, but fewer are the way to fewer LUTs.
const GATE_LUTS: f64 = 0.04;
/// When a control that reaches every cell arrives, in gates.
const CONTROL_GATES: f32 = 2.5;
/// The delay that e times as many paths add, in gates.
const SOFTNESS: f64 = 0.12;
/// A synthesis tool first maps for the fewest cells on a path, so the delay of each of the net's own is drawn this
/// far towards a typical one.
const PULL: f64 = 0.25;

/// A pin needs a node's value, or its inverse, or takes either.
const EITHER: usize = 2;

pub struct Prices {
    /// `None` for standard cells.
    lut_inputs: Option<usize>,
    library: Library,
    /// For each number of ps, the factor that it is in a time: with the pull, and without.
    factors: Vec<f64>,
    plain_factors: Vec<f64>,
    softness: f64,
    /// The input that is a control, or 0.
    control: usize,
    control_ps: f32,
}

#[derive(Clone, Copy, Default)]
struct Account {
    /// In fF: on the value, on its inverse, and on either.
    loads: [f32; 3],
    times: [f64; 3],
    /// The factor that the gate adds to a time.
    factor: f64,
    is_hint: bool,
    /// Whether the gate itself gives the inverse.
    gives_inverse: bool,
    cell: u8,
}

/// One net's costs, node by node.
#[derive(Clone, Default)]
pub struct Bill {
    accounts: Vec<Account>,
    luts: LutCover,
    /// The sum of the results' times.
    total: f64,
}

/// Room to map a net again.
#[derive(Default)]
pub struct Desk {
    subject: SharedAnds,
    cover: CellCover,
    loads: Vec<f32>,
    times: Vec<f64>,
}

fn phase(gate: &NetGate, pin: NetPin) -> usize {
    if gate.shape == GateForm::Xor { EITHER } else { usize::from(pin.inverted != gate.variant) }
}

impl Prices {
    /// With `has_control`, the net's last input is one that reaches every cell.
    pub fn new(goal: Goal, library: &Library, net: &CellNet, has_control: bool) -> Self {
        let lut_inputs = match goal {
            Goal::Lut4 => Some(4),
            Goal::Lut6 => Some(6),
            _ => None,
        };
        let typical = library.mapped[CellKind::Oai21];
        let typical = f64::from(typical.delay + typical.drive * typical.load);
        let softness = SOFTNESS * typical;
        let factors = |pull: f64| {
            let factor =
                |ps: usize| libm::exp((ps as f64 * (1.0 - pull) + typical * pull) / softness);
            (0..=MAX_GATE_PS).map(factor).collect()
        };
        Self {
            lut_inputs,
            library: *library,
            factors: factors(PULL),
            plain_factors: factors(0.0),
            softness,
            control: if has_control { net.taps.start - 1 } else { 0 },
            control_ps: CONTROL_GATES * typical as f32,
        }
    }

    pub fn is_for_luts(&self) -> bool {
        self.lut_inputs.is_some()
    }

    /// The area of a small gate.
    pub fn unit(&self) -> f64 {
        if self.is_for_luts() { 0.5 } else { self.library.mapped[CellKind::Nand].area.into() }
    }

    /// The factor by which a divisor may be later than the slack allows, and still be worth a try.
    pub fn leeway(&self) -> f64 {
        1.0 / self.factors[0]
    }

    fn factor(&self, cell: &StandardCell, load: f32) -> f64 {
        self.factors[self.ps(cell, load)]
    }

    fn ps(&self, cell: &StandardCell, load: f32) -> usize {
        let load = self.library.mapped.felt_load(load);
        ((cell.delay + cell.drive * load) as usize).min(MAX_GATE_PS)
    }

    /// `order` may hold gates that nothing reads. `None` if the area alone passes `most_area`.
    pub fn cost(
        &self,
        net: &CellNet,
        order: &[u16],
        bill: &mut Bill,
        most_area: f64,
    ) -> Option<Cost> {
        bill.accounts.resize(net.gates.len(), Account::default());
        for node in (0..net.taps.start).chain(order.iter().map(|&node| node.into())) {
            let account = &mut bill.accounts[node];
            (account.loads, account.is_hint) = ([0.0; 3], false);
        }
        net.carries().for_each(|pin| bill.accounts[pin.index()].is_hint = true);
        if let Some(inputs) = self.lut_inputs {
            let cost = bill.luts.cost(net, order, inputs);
            // Of the accounts only this is asked for: which gates are there for a reason.
            net.results().for_each(|pin| bill.accounts[pin.index()].is_hint = true);
            let mut gates = 0.0;
            for node in order.iter().rev().map(|&node| usize::from(node)) {
                if bill.accounts[node].is_hint {
                    gates += 1.0;
                    net.gates[node]
                        .pins()
                        .iter()
                        .for_each(|pin| bill.accounts[pin.index()].is_hint = true);
                }
            }
            return Some(Cost { area: cost.area + GATE_LUTS * gates, ..cost });
        }
        let area = f64::from(self.area(net, order, &mut bill.accounts)).max(1.0);
        (area <= most_area).then(|| Cost { area, delay: self.delay(net, order, bill) })
    }

    /// What a net that has just been costed comes to when a synthesis tool maps it again.
    pub fn remapped(&self, net: &CellNet, order: &[u16], bill: &Bill, desk: &mut Desk) -> Cost {
        let (Desk { subject, cover, loads, times }, cells) = (desk, &self.library.mapped);
        let gates = order.iter().map(|&node| usize::from(node));
        subject.take(net, gates.filter(|&node| bill.accounts[node].loads != [0.0; 3]), cells);
        cover.map(subject);
        loads.clear();
        loads.resize(2 * subject.nodes(), 0.0);
        times.clear();
        times.resize(2 * subject.nodes(), 0.0);
        let mut area = 0.0;
        subject
            .results
            .iter()
            .for_each(|&result| loads[usize::from(result)] += cells[CellKind::Port].load);
        for (_, cell) in cover.cells(subject) {
            area += cells[cell.kind].area;
            cell.inputs
                .iter()
                .for_each(|&input| loads[usize::from(input)] += cells[cell.kind].load);
        }
        for (literal, cell) in cover.cells(subject) {
            let ready: f64 = cell.inputs.iter().map(|&input| times[usize::from(input)]).sum();
            times[literal] = match cell.kind {
                _ if literal / 2 == self.control => self.control_time(loads[literal]),
                CellKind::Port => self.plain_factor(&cells[cell.kind], loads[literal]),
                kind => ready * self.plain_factor(&cells[kind], loads[literal]),
            };
        }
        let total: f64 = subject.results.iter().map(|&result| times[usize::from(result)]).sum();
        Cost {
            area: f64::from(area).max(1.0),
            delay: self.softness * libm::log(total.clamp(2.0, f64::MAX)),
        }
    }

    /// The one longest path of the net that was last remapped, in ps.
    pub fn longest_path(&self, Desk { subject, cover, loads, .. }: &Desk) -> f64 {
        let mut times = vec![0; loads.len()];
        for (literal, cell) in cover.cells(subject) {
            let ready =
                cell.inputs.iter().map(|&input| times[usize::from(input)]).max().unwrap_or(0);
            times[literal] = match literal / 2 == self.control {
                true => self.control_ps(loads[literal]),
                false => ready + self.ps(&self.library.mapped[cell.kind], loads[literal]),
            };
        }
        subject.results.iter().map(|&result| times[usize::from(result)]).max().unwrap_or(0) as f64
    }

    fn control_ps(&self, load: f32) -> usize {
        ((self.control_ps + load / 4.0) as usize).min(MAX_GATE_PS)
    }

    fn control_time(&self, load: f32) -> f64 {
        self.plain_factors[self.control_ps(load)]
    }

    fn plain_factor(&self, cell: &StandardCell, load: f32) -> f64 {
        self.plain_factors[self.ps(cell, load)]
    }

    /// Also chooses each gate's cell, and loads its operands.
    fn area(&self, net: &CellNet, order: &[u16], accounts: &mut [Account]) -> f32 {
        let (cells, mut area) = (&self.library.mapped, 0.0);
        for pin in net.results() {
            accounts[pin.index()].loads[usize::from(pin.inverted)] += cells[CellKind::Port].load;
        }
        for node in order.iter().rev().map(|&node| usize::from(node)) {
            let (gate, account) = (&net.gates[node], &mut accounts[node]);
            let loads = account.loads;
            if loads[0] + loads[1] + loads[EITHER] == 0.0 {
                if account.is_hint {
                    area += HINT_SHARE * cells[CellKind::Nand].area;
                    gate.pins().iter().for_each(|pin| accounts[pin.index()].is_hint = true);
                }
                continue;
            }
            let mut gives_inverse = !gate.variant;
            let kind = match (gate.shape, gate.variant) {
                (GateForm::And, dual)
                    if loads[usize::from(!dual)] == 0.0 && loads[usize::from(dual)] > 0.0 =>
                {
                    gives_inverse = dual;
                    if dual { CellKind::Or } else { CellKind::And }
                }
                (GateForm::And, false) => CellKind::Nand,
                (GateForm::And, true) => CellKind::Nor,
                (GateForm::And3, false) => CellKind::Nand3,
                (GateForm::And3, true) => CellKind::Nor3,
                (GateForm::OrAnd, false) => CellKind::Oai21,
                (GateForm::OrAnd, true) => CellKind::Aoi21,
                (GateForm::OrAndOr, _) => CellKind::Aoi22,
                _ => {
                    gives_inverse = loads[1] > loads[0];
                    CellKind::Xor
                }
            };
            (account.gives_inverse, account.cell) = (gives_inverse, kind as u8);
            let is_inverted = loads[usize::from(!gives_inverse)] > 0.0;
            area += cells[kind].area + f32::from(is_inverted) * cells[CellKind::Inverter].area;
            for &pin in gate.pins() {
                accounts[pin.index()].loads[phase(gate, pin)] += cells[kind].load;
                area += f32::from(pin.from != 0) * LINK_AREA;
            }
        }
        let inverted =
            net.inputs().filter(|&node| accounts[node].loads[1] > 0.0 && node != self.control);
        area + inverted.count() as f32 * cells[CellKind::Inverter].area
    }

    fn delay(&self, net: &CellNet, order: &[u16], bill: &mut Bill) -> f64 {
        let (cells, accounts) = (&self.library.mapped, &mut bill.accounts);
        let inverter = &cells[CellKind::Inverter];
        let settle = |account: &mut Account, ready: f64| {
            let (own, loads) = (usize::from(account.gives_inverse), account.loads);
            let load = loads[own] + loads[EITHER] + f32::from(loads[1 - own] > 0.0) * inverter.load;
            account.factor = self.factor(&cells.cells[usize::from(account.cell)], load);
            account.times = [ready * account.factor; 3];
            account.times[1 - own] *= self.factor(inverter, loads[1 - own]);
        };
        for node in net.inputs() {
            // Whatever drives an input is no cell on the path.
            settle(&mut accounts[node], 1.0 / self.factors[0]);
        }
        if self.control != 0 {
            accounts[self.control].times =
                [self.control_time(accounts[self.control].loads.iter().sum()); 3];
        }
        for node in order.iter().map(|&node| usize::from(node)) {
            let gate = &net.gates[node];
            let ready =
                gate.pins().iter().map(|&pin| accounts[pin.index()].times[phase(gate, pin)]).sum();
            settle(&mut accounts[node], ready);
        }
        let times = net.results().map(|pin| accounts[pin.index()].times[usize::from(pin.inverted)]);
        bill.total = times.sum::<f64>().clamp(2.0, f64::MAX);
        self.softness * libm::log(bill.total)
    }
}

impl Bill {
    pub fn is_live(&self, node: usize) -> bool {
        self.accounts[node].is_hint || self.accounts[node].loads != [0.0; 3]
    }

    /// Whether anything reads the node's value, and its inverse.
    pub fn needs(&self, node: usize) -> [bool; 2] {
        [0, 1].map(|phase| self.accounts[node].loads[phase] > 0.0)
    }

    /// Whether one more reader of a pin needs no new inverter.
    pub fn has(&self, pin: NetPin) -> bool {
        let account = &self.accounts[pin.index()];
        account.gives_inverse == pin.inverted || account.loads[usize::from(pin.inverted)] > 0.0
    }

    pub fn time(&self, node: usize) -> f64 {
        self.accounts[node].times[EITHER]
    }

    /// The time by which a node must settle. `downstream` has the gates that depend on it, in order.
    pub fn deadline(
        &self,
        net: &CellNet,
        node: usize,
        downstream: &[u16],
        tails: &mut Vec<f64>,
    ) -> f64 {
        tails.clear();
        tails.resize(net.gates.len(), 0.0);
        net.results().for_each(|pin| tails[pin.index()] += 1.0);
        for later in downstream.iter().rev().map(|&node| usize::from(node)) {
            let tail = tails[later] * self.accounts[later].factor;
            net.gates[later].pins().iter().for_each(|pin| tails[pin.index()] += tail);
        }
        self.total / tails[node]
    }
}
