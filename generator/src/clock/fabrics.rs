//! The FPGA families. Those for iCE40 and ECP5 are fitted to routed designs, and so include the detours that
//! the slowest of many paths takes. No open tool times the others, whose figures are rough.

use crate::contract::Fabric;

const UNCROWDED_SIGNALS: usize = 400;

#[derive(Debug)]
pub struct LutFabric {
    pub device: &'static str,
    pub is_checked: bool,
    pub lut_inputs: usize,
    /// Whether a register takes up a LUT unless it has that of its own logic, and a chain's sum is a LUT with
    /// an input to spare.
    pub has_logic_cells: bool,
    /// A register's own delay, and its setup time.
    pub register: u32,
    pub lut: u32,
    /// A wire to one reader, and what the root of more readers adds.
    wire: u32,
    spread: u32,
    /// From an operand to its carry, through one more column, and from a carry to its sum.
    pub chain_entry: u32,
    pub chain_column: u32,
    pub chain_exit: u32,
    /// What a wire to a chain takes beyond one to a LUT.
    pub chain_detour: u32,
    detour_by_doubling: u32,
    /// With more signals the device fills up, and each doubling costs three times as much.
    roomy_signals: usize,
    /// No whole design is placed so well that it runs faster.
    pub least_period: u32,
    /// Those of the family's largest device, where synthesis keeps each in a flip-flop.
    pub most_registers: Option<usize>,
    /// The hard multipliers, in words.
    pub multipliers: &'static str,
}

const ICE40: LutFabric = LutFabric {
    device: "iCE40 HX",
    is_checked: true,
    lut_inputs: 4,
    has_logic_cells: true,
    register: 560,
    lut: 420,
    wire: 850,
    spread: 100,
    chain_entry: 260,
    chain_column: 158,
    chain_exit: 580,
    chain_detour: 400,
    detour_by_doubling: 230,
    roomy_signals: 4000,
    least_period: 3300,
    most_registers: Some(7680),
    multipliers: "an iCE40 UltraPlus, though no HX or LP, has DSP blocks of 16 x 16 bits",
};

const ECP5: LutFabric = LutFabric {
    device: "ECP5, speed grade 6",
    is_checked: true,
    lut_inputs: 4,
    has_logic_cells: false,
    register: 650,
    lut: 240,
    wire: 1150,
    spread: 70,
    chain_entry: 450,
    chain_column: 43,
    chain_exit: 400,
    chain_detour: 200,
    detour_by_doubling: 150,
    roomy_signals: 12_000,
    least_period: 3100,
    most_registers: Some(83_640),
    multipliers: "an ECP5 has DSP blocks of 18 x 18 bits",
};

const XILINX: LutFabric = LutFabric {
    device: "Artix-7, speed grade 1",
    is_checked: false,
    lut_inputs: 6,
    has_logic_cells: false,
    register: 600,
    lut: 125,
    wire: 700,
    spread: 70,
    chain_entry: 550,
    chain_column: 29,
    chain_exit: 330,
    chain_detour: 150,
    detour_by_doubling: 120,
    roomy_signals: 12_000,
    least_period: 2400,
    most_registers: None,
    multipliers: "the 7 series has DSP blocks of 25 x 18 bits",
};

const GOWIN: LutFabric = LutFabric {
    device: "GW1N, speed grade 6",
    is_checked: false,
    lut_inputs: 4,
    has_logic_cells: false,
    register: 860,
    lut: 950,
    wire: 1000,
    spread: 120,
    chain_entry: 1000,
    chain_column: 57,
    chain_exit: 560,
    chain_detour: 300,
    detour_by_doubling: 250,
    roomy_signals: 4000,
    least_period: 5000,
    most_registers: None,
    multipliers: "a GW1N-4 or larger has DSP blocks of 18 x 18 bits",
};

impl LutFabric {
    pub fn of(fabric: Fabric) -> Option<&'static Self> {
        match fabric {
            Fabric::Asic => None,
            Fabric::Ice40 => Some(&ICE40),
            Fabric::Ecp5 => Some(&ECP5),
            Fabric::Xilinx => Some(&XILINX),
            Fabric::Gowin => Some(&GOWIN),
        }
    }

    pub fn route(&self, readers: usize) -> u32 {
        self.wire + (self.spread.pow(2) as usize * readers.max(1)).isqrt() as u32 - self.spread
    }

    /// What the slowest path loses in a design of so many signals, whose parts cannot all be neighbours.
    pub fn crowding(&self, signals: usize) -> u32 {
        let doublings = |from: usize| libm::log2(signals.max(from) as f64 / from as f64);
        // A design that would overfill the device is meant for a larger one.
        let filling = doublings(self.roomy_signals).min(1.5);
        (f64::from(self.detour_by_doubling) * (doublings(UNCROWDED_SIGNALS) + 2.0 * filling)) as u32
    }

    /// An adder on a chain, with the wires to it.
    pub fn adder(&self, columns: usize) -> u32 {
        self.route(2)
            + self.chain_detour
            + self.chain_entry
            + self.chain_column * columns as u32
            + self.chain_exit
    }

    /// The most columns that a chain can have in a total's loop, where a choice follows it.
    pub fn columns_within(&self, period: u32) -> usize {
        let choice = if self.has_logic_cells { 0 } else { self.route(1) + self.lut };
        (period.saturating_sub(self.register + self.adder(0) + choice) / self.chain_column) as usize
    }
}
