//! A design beside ordinary blocks of the same range, over several widths; or a formula beside the same in
//! plain Verilog.

mod adders;
mod plain;
mod plot;
mod rival;
mod table;

use std::cmp::Ordering;

use carryfree_generator::internal::{ManifestExt, Operator, PortExt};
use carryfree_generator::{Error, ErrorKind, Manifest, Op, Result};
use carryfree_tools::{Keep, Runner};
use serde::Serialize;

use crate::block::Block;
use crate::constraints::period_ns;
use crate::options::Synthesis;
use crate::report::SynthesisReport;
use crate::synthesise::synthesise;
use crate::target::Target;
pub use plot::PLOT_MARK;
use rival::Rival;

/// The benchmark's section on whole accumulators has the figures.
const WHOLE_ACCUMULATOR: &str = " This is the loop alone. Built whole on an iCE40, with its controls and its \
    read-out, ours is no faster than an ordinary accumulator in skewed segments, and several times as large.";

/// What one block costs at one width.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// `"carry-free"`, `"a + b"` or `"Kogge-Stone"`; in base 10 also `"BCD a + b"` and `"BCD Kogge-Stone"`;
    /// beside a formula, `"plain Verilog"`.
    pub design: &'static str,
    /// By OpenSTA, or the routed clock period. `None` where no open tool times the target.
    pub delay_ns: Option<f64>,
    /// In [`Comparison::area_unit`].
    pub area: f64,
    /// The most cells on a path.
    pub depth: u64,
    /// The bits of the result, which a register after it must hold.
    pub result_bits: usize,
}

/// One width.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The digits of a carry-free operand; for a formula, the bits of its widest input.
    pub width: usize,
    /// The bits of a binary operand of the same range.
    pub binary_bits: usize,
    /// The design's figures, in its fastest mapping.
    pub carry_free: Figures,
    /// Those of each rival, likewise.
    pub binary: Vec<Figures>,
    /// The same blocks in their smallest mappings, the design first. Empty on an FPGA, which has one.
    pub smallest: Vec<Figures>,
}

impl Point {
    fn all(&self) -> impl Iterator<Item = &Figures> {
        [&self.carry_free].into_iter().chain(&self.binary)
    }

    /// The rival with the least delay, or if none is timed the first.
    fn rival(&self) -> &Figures {
        let delay = |figures: &&Figures| figures.delay_ns.unwrap_or(0.0);
        self.binary
            .iter()
            .min_by(|one, other| delay(one).total_cmp(&delay(other)))
            .unwrap_or(&self.carry_free)
    }

    /// The rival's delay over the design's.
    fn speedup(&self) -> Option<f64> {
        Some(self.rival().delay_ns? / self.carry_free.delay_ns.filter(|&delay| delay > 0.0)?)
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
    /// The same in a sentence, with the cost.
    pub verdict: String,
    /// Where edited files of the kept folders now are.
    pub kept: Vec<String>,
    /// What the user should know of the runs.
    pub warnings: Vec<String>,
    #[serde(skip)]
    is_formula: bool,
}

/// Synthesises one design at several widths, and binary blocks beside it. A target that can be
/// placed and routed is.
pub fn compare(designs: &[Block], options: &Synthesis, runner: &Runner) -> Result<Comparison> {
    let mut designs: Vec<(&Block, &Manifest)> =
        designs.iter().filter_map(|d| Some((d, d.manifest.as_ref()?))).collect();
    designs.sort_by_key(|(_, manifest)| manifest.ports[0].digits);
    designs.dedup_by_key(|(_, manifest)| manifest.ports[0].digits);
    let &(_, first) = designs
        .first()
        .ok_or_else(|| Error::new(ErrorKind::Invalid, "there is no width to compare at"))?;
    let interface = first.interface()?;
    let (target, is_asic) = (options.target, options.target.family.is_none());
    let (mut points, mut reports) = (Vec::new(), Vec::new());
    for (design, manifest) in designs {
        let (rivals, width, binary_bits) = rivals(design, manifest, is_asic)?;
        let (mut fastest, mut smallest) = (Vec::new(), Vec::new());
        for (name, block) in [("carry-free", design.clone())].into_iter().chain(rivals) {
            let report = measure(&block, name, width, options, runner)?;
            let mapped = figures(name, &block, &report, target);
            let least = |key: fn(&Figures) -> (Option<f64>, Option<f64>)| {
                let order = |one: &&Figures, other: &&Figures| {
                    key(one).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
                };
                mapped.iter().min_by(order).cloned()
            };
            fastest.extend(least(|figures| (figures.delay_ns, Some(figures.area))));
            smallest.extend(
                least(|figures| (Some(figures.area), figures.delay_ns)).filter(|_| is_asic),
            );
            reports.push(report);
        }
        let carry_free = fastest.remove(0);
        points.push(Point { width, binary_bits, carry_free, binary: fastest, smallest });
    }
    let mut warnings: Vec<_> = reports.iter().flat_map(|report| report.warnings.clone()).collect();
    warnings.sort();
    warnings.dedup();
    let wins = points
        .iter()
        .rev()
        .take_while(|point| point.speedup().is_some_and(|speedup| speedup > 1.0));
    let wins_from = wins.last().map(|point| point.width);
    let digits = first
        .outputs()
        .find_map(|port| port.code())
        .map(|code| format!(", digits {}", code.alphabet()));
    let (title, verdict) = match &interface.formula {
        Some(_) => (
            format!("the formula {}", first.module),
            formula_verdict(&points[0], interface.latency, target),
        ),
        None => (
            format!("{} in base {}{}", first.op, interface.base.text, digits.unwrap_or_default()),
            verdict(&points, wins_from, target)
                + if interface.accumulates() { WHOLE_ACCUMULATOR } else { "" },
        ),
    };
    Ok(Comparison {
        title,
        target,
        technology: reports[0].technology.clone().unwrap_or(target.to_string()),
        area_unit: if is_asic { "um2" } else { "LUTs" },
        verdict,
        points,
        wins_from,
        kept: reports.into_iter().flat_map(|report| report.kept).collect(),
        warnings,
        is_formula: interface.formula.is_some(),
    })
}

/// Each with its name; then the design's width, and that of a binary operand.
type Rivals = (Vec<(&'static str, Block)>, usize, usize);

fn rivals(design: &Block, manifest: &Manifest, is_asic: bool) -> Result<Rivals> {
    let interface = manifest.interface()?;
    if let Some(formula) = &interface.formula {
        if formula.has_numerals
            || formula.values.iter().any(|value| {
                matches!(
                    value.operator,
                    Operator::Digits(_)
                        | Operator::Total(_)
                        | Operator::Modulo { .. }
                        | Operator::Fit(..)
                )
            })
            || manifest.ports.iter().any(|port| port.code().is_some())
        {
            return Err(Error::new(ErrorKind::Invalid, "`compare` has no ordinary rival for a design that reads or gives numerals by a formula").with_help("measure it with `carryfree synth`"));
        }
        let bits = manifest.inputs().map(|port| port.bits()).max().unwrap_or(1);
        return Ok((vec![(plain::PLAIN, plain::plain(design, &interface, formula))], bits, bits));
    }
    let rival = Rival::of(manifest)?;
    let blocks = rival.styles(is_asic).into_iter().map(|style| (style.name(), rival.block(style)));
    Ok((blocks.collect(), manifest.ports[0].digits, rival.words().iter().sum()))
}

fn measure(
    block: &Block,
    design: &str,
    width: usize,
    options: &Synthesis,
    runner: &Runner,
) -> Result<SynthesisReport> {
    let name: String = design.chars().filter(char::is_ascii_alphabetic).collect();
    let inside =
        |keep: &Keep| Keep { folder: keep.folder.join(format!("{width}-{name}")), ..*keep };
    let (pnr, keep) =
        (options.pnr || options.target.device().is_some(), options.keep.as_ref().map(inside));
    synthesise(block, &Synthesis { pnr, keep, ..options.clone() }, runner).map_err(|error| {
        match error.kind() {
            ErrorKind::TooLarge
                if block.manifest.as_ref().is_none_or(|manifest| manifest.op != Op::Formula) =>
            {
                Error::new(error.kind(), format!("at width {width}, {error}"))
                    .with_help("lower --widths")
            }
            _ => error,
        }
    })
}

/// Those of each mapping.
fn figures(
    design: &'static str,
    block: &Block,
    report: &SynthesisReport,
    target: Target,
) -> Vec<Figures> {
    let result_bits = block.outputs.iter().map(|port| port.1).sum();
    let of = |delay_ns, area, depth| Figures { design, delay_ns, area, depth, result_bits };
    match &report.mappings[..] {
        [] => {
            vec![of(report.fmax_mhz.map(period_ns), target.lut_area(report) as f64, report.depth)]
        }
        mappings => {
            mappings.iter().map(|each| of(Some(each.delay_ns), each.area, each.depth)).collect()
        }
    }
}

fn formula_verdict(point: &Point, latency: u32, target: Target) -> String {
    let (ours, rival) = (&point.carry_free, point.rival());
    let area = ours.area / rival.area.max(1.0);
    let mut text = match point.speedup() {
        None => format!(
            "Nothing is timed, so there is no verdict. Carry-free has {area:.2} times the area of {}.",
            rival.design
        ),
        Some(speedup) => format!(
            "Carry-free is {} than {}. It has {speedup:.2} times the speed, {area:.2} times the area, and {:.2} times the area x delay{}.",
            if speedup > 1.0 { "faster" } else { "no faster" },
            rival.design,
            area / speedup,
            if target.family.is_none() { ", each in its fastest mapping" } else { "" }
        ),
    };
    if target.family.is_some() {
        text +=
            " A formula is shaped for standard cells, and uses no carry chain and no DSP block.";
    }
    if latency > 1 {
        text += " The rival's registers all follow its logic; one that is cut by hand, or retimed, would be faster.";
    }
    text
}

fn verdict(points: &[Point], wins_from: Option<usize>, target: Target) -> String {
    let Some((last, speedup)) = points.last().and_then(|last| Some((last, last.speedup()?))) else {
        return format!(
            "No open tool times {target}, so there is no verdict: a carry cell is far faster than a LUT."
        );
    };
    let start = match wins_from {
        Some(width) if width == points[0].width => {
            format!("Carry-free is faster at every width tried, from {width}.")
        }
        Some(width) => format!("Carry-free is faster from width {width}."),
        None => format!("Carry-free does not win by width {}.", last.width),
    };
    let (ours, rival) = (&last.carry_free, last.rival());
    let smallest = last.smallest.split_first().and_then(|(ours, rivals)| {
        let least = rivals.iter().min_by(|one, other| one.area.total_cmp(&other.area))?;
        Some(format!(
            " At its smallest it has {:.2} times the area of the smallest rival, {}.",
            ours.area / least.area.max(1.0),
            least.design
        ))
    });
    let (mapped, smallest) = (
        if smallest.is_some() { ", each in its fastest mapping" } else { "" },
        smallest.unwrap_or_default(),
    );
    format!(
        "{start} At {} it has {speedup:.2} times the speed of {}, {:.2} times the area, and {:.2} times the \
         result bits{mapped}.{smallest} Converting back to binary is not counted.",
        last.width,
        rival.design,
        ours.area / rival.area.max(1.0),
        ours.result_bits as f64 / rival.result_bits as f64
    )
}
