//! The targets. An FPGA family is one entry here.

use std::fmt;
use std::str::FromStr;

use carryfree_generator::{Error, ErrorKind, Result};
use carryfree_tools::Tool;

use crate::report::SynthesisReport;

/// An FPGA family, or standard cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    name: &'static str,
    pub(crate) family: Option<&'static FpgaFamily>,
}

/// Cell types are given by how their names begin.
#[derive(Debug, PartialEq)]
pub struct FpgaFamily {
    pub command: &'static str,
    pub luts: &'static [&'static str],
    pub carries: &'static [&'static str],
    /// The LUTs that a carry cell takes up and that are not counted as LUTs.
    pub luts_in_carry: u64,
    pub flip_flops: &'static [&'static str],
    /// Each takes up one LUT.
    pub shift_registers: &'static [&'static str],
    /// The DSP blocks that Yosys makes of a `*`.
    pub multipliers: &'static [&'static str],
    /// Yosys's simulation models of the cells, where they are one file that simulators take.
    pub models: Option<&'static str>,
    pub pins: ConstraintFormat,
    pub device: Option<Device>,
}

/// The kind of constraint file that a family's tools read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ConstraintFormat {
    Pcf,
    Lpf,
    Xdc,
    Sdc,
}

/// The part on which nextpnr places a design.
#[derive(Debug, PartialEq)]
pub struct Device {
    pub name: &'static str,
    pub tool: Tool,
    pub arguments: &'static [&'static str],
    /// The package pins of the harness's `clk`, `din` and `dout`, and then of each other control.
    pub pins: [&'static str; 10],
    /// What nextpnr calls a logic cell.
    pub logic_cell: &'static str,
    /// Whether a register without logic takes one up.
    pub register_takes_cell: bool,
}

const ICE40: FpgaFamily = FpgaFamily {
    command: "synth_ice40",
    luts: &["SB_LUT4"],
    carries: &["SB_CARRY"],
    luts_in_carry: 0,
    flip_flops: &["SB_DFF"],
    shift_registers: &[],
    multipliers: &[],
    models: Some("+/ice40/cells_sim.v"),
    pins: ConstraintFormat::Pcf,
    device: Some(Device {
        name: "iCE40 HX8K",
        tool: Tool::NEXTPNR_ICE40,
        arguments: &["--hx8k", "--package", "ct256"],
        pins: ["J3", "B10", "B12", "B5", "B4", "A2", "A1", "C5", "C4", "B3"],
        logic_cell: "ICESTORM_LC",
        register_takes_cell: true,
    }),
};

const ECP5: FpgaFamily = FpgaFamily {
    command: "synth_ecp5 -nowidelut",
    luts: &["LUT4"],
    carries: &["CCU2C"],
    luts_in_carry: 2,
    flip_flops: &["TRELLIS_FF"],
    shift_registers: &[],
    multipliers: &["MULT18X18D"],
    models: None,
    pins: ConstraintFormat::Lpf,
    device: Some(Device {
        name: "ECP5 LFE5U-25F",
        tool: Tool::NEXTPNR_ECP5,
        arguments: &["--25k", "--package", "CABGA381"],
        pins: ["G2", "M1", "L4", "R1", "T1", "R18", "V1", "U1", "H16", "D6"],
        logic_cell: "TRELLIS_COMB",
        register_takes_cell: false,
    }),
};

const XILINX: FpgaFamily = FpgaFamily {
    command: "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -nowidelut",
    luts: &["LUT"],
    carries: &["CARRY4"],
    luts_in_carry: 0,
    flip_flops: &["FD"],
    shift_registers: &["SRL"],
    multipliers: &["DSP48E1"],
    models: None,
    pins: ConstraintFormat::Xdc,
    device: None,
};

const GOWIN: FpgaFamily = FpgaFamily {
    command: "synth_gowin -noiopads -nowidelut",
    luts: &["LUT"],
    carries: &["ALU"],
    luts_in_carry: 1,
    flip_flops: &["DFF"],
    shift_registers: &[],
    multipliers: &[],
    models: None,
    pins: ConstraintFormat::Sdc,
    device: None,
};

impl Target {
    /// Every target.
    pub const ALL: [Self; 5] = [
        Self { name: "ice40", family: Some(&ICE40) },
        Self { name: "ecp5", family: Some(&ECP5) },
        Self { name: "xilinx", family: Some(&XILINX) },
        Self { name: "gowin", family: Some(&GOWIN) },
        Self { name: "asic", family: None },
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn lut_area(self, report: &SynthesisReport) -> u64 {
        let each = self.family.map_or(0, |family| family.luts_in_carry);
        report.luts.unwrap_or(0) + each * report.carries.unwrap_or(0)
    }

    pub(crate) fn multipliers(self) -> &'static [&'static str] {
        self.family.map_or(&[], |family| family.multipliers)
    }

    pub(crate) fn device(self) -> Option<&'static Device> {
        self.family?.device.as_ref()
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl serde::Serialize for Target {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

impl FromStr for Target {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|target| target.name == name).ok_or_else(|| {
            Error::new(ErrorKind::Invalid, format!("{name:?} is no target"))
                .with_help(format!("use one of: {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}
