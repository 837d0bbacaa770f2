//! What a comparison found.

use serde::Serialize;

use crate::target::Target;

/// What one block costs at one width.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// `"carry-free"`, `"a + b"` or `"Kogge-Stone"`; in base 10 also `"BCD a + b"` and `"BCD Kogge-Stone"`;
    /// beside a formula, `"plain Verilog"`; with stages to cut, `"pipelined Verilog"` or `"skewed total"`;
    /// in [`Point::whole`], `"carry-free + to-binary"`.
    pub design: &'static str,
    /// By OpenSTA, or the routed clock period. `None` where no open tool times the target.
    pub delay_ns: Option<f64>,
    /// In [`Comparison::area_unit`].
    pub area: f64,
    /// The most cells on a path.
    pub depth: u64,
    /// The bits of the result, which a register after it must hold.
    pub result_bits: usize,
    /// Rising edges from operands to result, a total's own register included.
    pub latency: u32,
    /// In [`Point::whole`] on a routed FPGA, as [`crate::SynthesisReport::logic_cells`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logic_cells: Option<u64>,
    /// The DSP blocks, which no area counts, where there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dsp_blocks: Option<u64>,
}

/// One width.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The digits of a carry-free operand; for a formula, the bits of its widest input.
    pub width: usize,
    /// The bits of a binary operand of the same range.
    pub binary_bits: usize,
    /// The design's figures, in its fastest mapping. On an FPGA, the paths from controls do not count.
    pub carry_free: Figures,
    /// Those of each rival, likewise.
    pub binary: Vec<Figures>,
    /// The same blocks in their smallest mappings, the design first. Empty on an FPGA, which has one.
    pub smallest: Vec<Figures>,
    /// The design and then each rival, with every path counted, and with the design's result in binary.
    /// Empty if the design's harness is too big for the device.
    pub whole: Vec<Figures>,
    /// Why [`Point::whole`] lacks the way back to binary, if it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_way_back: Option<String>,
    /// As [`crate::SynthesisReport::reaches_asked_mhz`], for the design without a converter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reaches_asked_mhz: Option<bool>,
}

impl Figures {
    /// A rival's delay over this one's.
    pub(super) fn speedup(&self, rival: &Self) -> Option<f64> {
        Some(rival.delay_ns? / self.delay_ns.filter(|&delay| delay > 0.0)?)
    }
}

/// The block with the least delay, or if none is timed the first.
pub fn fastest(blocks: &[Figures]) -> Option<&Figures> {
    let delay = |figures: &Figures| figures.delay_ns.unwrap_or(0.0);
    blocks.iter().min_by(|one, other| delay(one).total_cmp(&delay(other)))
}

impl Point {
    pub(super) fn all(&self) -> impl Iterator<Item = &Figures> {
        [&self.carry_free].into_iter().chain(&self.binary)
    }

    /// Over the fastest rival.
    pub(super) fn speedup(&self) -> Option<f64> {
        self.carry_free.speedup(fastest(&self.binary)?)
    }

    pub(super) fn whole_speedup(&self) -> Option<f64> {
        let (ours, rivals) = self.whole.split_first().filter(|_| self.no_way_back.is_none())?;
        ours.speedup(fastest(rivals)?)
    }
}

/// The figures of a comparison, and what they come to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The block, the base and the digits.
    pub title: String,
    /// What was mapped to.
    pub target: Target,
    /// The library or the device.
    pub technology: String,
    /// `"um2"` for standard cells; on an FPGA `"LUTs"`, with each carry cell's own LUTs.
    pub area_unit: &'static str,
    /// From the least width up.
    pub points: Vec<Point>,
    /// The least width measured from which the design is faster than every rival.
    pub wins_from: Option<usize>,
    /// The same by [`Point::whole`], with the way back to binary.
    pub whole_wins_from: Option<usize>,
    /// The clock that the design was generated for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub asked_mhz: Option<f64>,
    /// The same in sentences, with the cost.
    pub verdict: String,
    /// Where edited files of the kept folders now are.
    pub kept: Vec<String>,
    /// What the user should know of the runs.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) is_formula: bool,
}
