//! What a flow found.

use std::collections::BTreeMap;

use serde::Serialize;

/// What a design costs. A figure that the flow does not give is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SynthesisReport {
    /// The top module.
    pub module: String,
    /// The target's name.
    pub target: &'static str,
    /// The routed clock rate with every input, controls too, from a register, and every output into one:
    /// the median of [`SynthesisReport::whole_fmax_by_seed_mhz`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_fmax_mhz: Option<f64>,
    /// That rate for each seed from 1 that was not given up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub whole_fmax_by_seed_mhz: Vec<f64>,
    /// The seeds with which the router did not come to an end on the whole design.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub whole_seeds_given_up: Vec<u32>,
    /// The logic cells of the routed design, less those of its harness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logic_cells: Option<u64>,
    /// The clock that the design was generated for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub asked_mhz: Option<f64>,
    /// Whether the whole design reaches that, if it was routed or timed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reaches_asked_mhz: Option<bool>,
    /// Look-up tables, of any size, with those that serve as shift registers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub luts: Option<u64>,
    /// The look-up tables that serve as shift registers, where there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift_registers: Option<u64>,
    /// On an FPGA, the cells that no other figure counts.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub other_cells: BTreeMap<String, u64>,
    /// Cells of the carry chain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carries: Option<u64>,
    /// Register bits.
    pub flip_flops: u64,
    /// The most cells on a path between ports or registers; on an FPGA, LUTs and carry cells.
    pub depth: u64,
    /// In the Liberty file's unit, which is usually the square micrometre.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The longest path, with a register's own delay and setup time where it has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delay_ns: Option<f64>,
    /// Where that path starts and ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_path: Option<String>,
    /// The library of standard cells, or the device that was routed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub technology: Option<String>,
    /// The clock rate without the paths from controls: the median of [`SynthesisReport::fmax_by_seed_mhz`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fmax_mhz: Option<f64>,
    /// The routed clock rate for each seed from 1 that was not given up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fmax_by_seed_mhz: Vec<f64>,
    /// The seeds with which the router did not come to an end.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub seeds_given_up: Vec<u32>,
    /// The slowest way from a control's pin to a register, which `fmax_mhz` leaves out: its median.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub control_delay_ns: Option<f64>,
    /// How many cells there are of each type.
    pub cells: BTreeMap<String, u64>,
    /// Each mapping to standard cells. The figures above are of the one with the least area x delay.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mappings: Vec<Mapping>,
    /// Where edited files of the kept folder now are.
    pub kept: Vec<String>,
    /// What the user should know of the run.
    pub warnings: Vec<String>,
}

impl SynthesisReport {
    /// The clock rate with every path counted, by nextpnr or by OpenSTA.
    pub fn reached_mhz(&self) -> Option<f64> {
        self.whole_fmax_mhz.or(self.delay_ns.filter(|&delay| delay > 0.0).map(|delay| 1e3 / delay))
    }
}

/// One mapping to standard cells.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mapping {
    /// `"kept"` for the design's own structure, or `"reworked"`; `"written"` for a design in the library's cells.
    pub name: &'static str,
    /// As [`SynthesisReport::area`].
    pub area: f64,
    /// As [`SynthesisReport::delay_ns`].
    pub delay_ns: f64,
    /// As [`SynthesisReport::depth`].
    pub depth: u64,
}
