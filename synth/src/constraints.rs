//! Clock and pin constraints: SDC and XDC for a design itself, PCF and LPF for its harness.

use carryfree_generator::internal::{BLANK_SEAL, Control, sealed};
use carryfree_generator::{Direction, Result};
use carryfree_mapper::{PlainLibrary, TimeUnit};

use crate::block::Block;
use crate::liberty;
use crate::options::Synthesis;
use crate::target::{ConstraintFormat, Device, Target};

/// The first line of every constraint file.
pub const CONSTRAINTS_MARK: &str = "# Written by carryfree synth.";

/// The ports that a harness may have, in the order of [`Device::pins`].
const HARNESS_PORTS: [&str; 10] =
    ["clk", "din", "dout", "rst", "en", "clear", "sub", "in_valid", "in_last", "out_ready"];

impl ConstraintFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pcf => "pcf",
            Self::Lpf => "lpf",
            Self::Xdc => "xdc",
            Self::Sdc => "sdc",
        }
    }

    pub fn file(self) -> String {
        format!("constraints.{}", self.extension())
    }

    pub fn text(self, block: &Block, device: Option<&Device>, mhz: f64) -> String {
        let Some(device) = device.filter(|_| matches!(self, Self::Pcf | Self::Lpf)) else {
            return timing(block, mhz, &TimeUnit::default());
        };
        let is_port = |port: &str| {
            HARNESS_PORTS[..3].contains(&port)
                || Control::named(port).is_some_and(|control| block.controls.contains(&control))
        };
        let pins = HARNESS_PORTS.into_iter().zip(device.pins).filter(|(port, _)| is_port(port));
        let mut text = format!(
            "{CONSTRAINTS_MARK}\n# The harness of {} on an {} ({}).\n",
            block.top, device.name, device.arguments[2]
        );
        for (port, pin) in pins {
            text += &match self {
                Self::Pcf => format!("set_io {port} {pin}\n"),
                _ => format!(
                    "LOCATE COMP \"{port}\" SITE \"{pin}\";\nIOBUF PORT \"{port}\" IO_TYPE=LVCMOS33;\n"
                ),
            };
        }
        text + &match self {
            Self::Pcf => format!("set_frequency clk {mhz}\n"),
            _ => format!("FREQUENCY PORT \"clk\" {mhz} MHZ;\n"),
        }
    }
}

/// The constraint files that the flows write for a block: one of each kind, as a name and a text.
pub fn constraints(block: &Block, clock_mhz: f64) -> Vec<(String, String)> {
    files(block, clock_mhz, &TimeUnit::default())
}

/// The same at the options' clock. Where they name a library, the SDC has its unit of time.
pub fn constraints_for(block: &Block, options: &Synthesis) -> Result<Vec<(String, String)>> {
    let files_of_cells = options.liberty.as_ref().map(|_| liberty::files(options)).transpose()?;
    let liberty =
        files_of_cells.map(|all| PlainLibrary::of(&all, &options.dont_use)).transpose()?;
    Ok(files(
        block,
        options.clock_mhz,
        &liberty.map(|liberty| liberty.time_unit).unwrap_or_default(),
    ))
}

fn files(block: &Block, mhz: f64, unit: &TimeUnit) -> Vec<(String, String)> {
    let families = Target::ALL.into_iter().filter_map(|target| target.family);
    let file = |format: ConstraintFormat, device| {
        let text = match format {
            ConstraintFormat::Sdc => timing(block, mhz, unit),
            _ => format.text(block, device, mhz),
        };
        (
            format!("{}.{}", block.top, format.extension()),
            sealed(format!("{text}# seal: {BLANK_SEAL}\n")),
        )
    };
    families.map(|family| file(family.pins, family.device.as_ref())).collect()
}

/// What selects the bits of a block's inputs, or of its outputs. One pattern serves all the operands of a
/// sum, unless it would select another port too.
fn patterns(block: &Block, direction: Direction) -> Vec<String> {
    let results = block.results();
    let (own, others) = match direction {
        Direction::Input => (&block.inputs, &results),
        Direction::Output => (&results, &block.inputs),
    };
    let others = || {
        others
            .iter()
            .map(|port| &port.0[..])
            .chain(block.controls.iter().map(|control| control.name()))
    };
    let pattern = |(name, bits): &(String, usize)| match name
        .trim_end_matches(|c: char| c.is_ascii_digit())
    {
        stem if !others().any(|other| other.starts_with(stem)) => format!("{stem}*"),
        _ if *bits > 1 => format!("{name}[*]"),
        _ => name.clone(),
    };
    let mut patterns: Vec<_> = own.iter().map(pattern).collect();
    patterns.dedup();
    patterns
}

/// What selects every input but the clock.
pub fn driven_ports(block: &Block) -> String {
    let switches = block.switches().map(String::from);
    patterns(block, Direction::Input).into_iter().chain(switches).collect::<Vec<_>>().join(" ")
}

/// In whole picoseconds.
pub fn period_ns(mhz: f64) -> f64 {
    (1e6 / mhz).round() / 1000.0
}

/// The part of SDC that XDC shares.
pub fn timing(block: &Block, mhz: f64, unit: &TimeUnit) -> String {
    let units = match unit.nanoseconds {
        1.0 => "nanoseconds".into(),
        _ => format!("the library's unit, {}", unit.name),
    };
    let (about, source) = match block.is_clocked() {
        true => ("Every path has one clock period", " [get_ports clk]"),
        false => ("It has no registers, so the clock is virtual", ""),
    };
    format!(
        "{CONSTRAINTS_MARK}
# Timing for {} as the top module, in {units}. {about}.
create_clock -name clk -period {:.3}{source}
set_input_delay -clock clk 0 [get_ports {{{}}}]
set_output_delay -clock clk 0 [get_ports {{{}}}]
",
        block.top,
        period_ns(mhz) / unit.nanoseconds,
        driven_ports(block),
        patterns(block, Direction::Output).join(" ")
    )
}
