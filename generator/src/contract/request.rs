//! What the user asks for.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// An enum whose variants have the names that the command line and the manifest use. The first is
/// the default.
macro_rules! named {
    ($(#[$doc:meta])* $kind:ident, $option:literal { $($(#[$about:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$about])* #[serde(rename = $name)] $variant,)*
        }

        impl $kind {
            /// Every value's name.
            pub const NAMES: &'static [&'static str] = &[$($name),*];
        }

        impl Default for $kind {
            fn default() -> Self {
                [$(Self::$variant),*][0]
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $name,)* })
            }
        }

        impl std::str::FromStr for $kind {
            type Err = Error;
            fn from_str(text: &str) -> Result<Self> {
                match if text == "normalize" { "normalise" } else { text } {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(Error::invalid(format!("{text:?} is no value of {}", $option))
                        .with_help(format!("use one of: {}", Self::NAMES.join(", ")))),
                }
            }
        }
    };
}

macro_rules! op {
    ($($variant:ident $name:literal $file:ident $about:literal,)*) => {
        named! {
            /// The block to build.
            Op, "--op" { $(#[doc = $about] $variant = $name,)* }
        }
    };
}
crate::block_list::block_list!(op);

named! {
    /// Where the rule comes from.
    Method, "--method" {
        /// The cheapest of all candidates.
        Best = "best",
        /// The published algorithm, as printed.
        Paper = "paper",
        /// The construction from a representation of zero.
        General = "general",
    }
}

named! {
    /// What the optimiser makes small.
    Goal, "--optimize" {
        /// Area times delay, in standard cells.
        Balanced = "balanced",
        /// Delay in standard cells.
        Delay = "delay",
        /// Area in standard cells.
        Area = "area",
        /// Four-input LUTs times their levels.
        Lut4 = "lut4",
        /// Six-input LUTs times their levels.
        Lut6 = "lut6",
    }
}

named! {
    /// How long the optimiser works. It never changes a port.
    Effort, "--effort" {
        /// A second or two.
        Normal = "normal",
        /// No more than it takes to settle the ports.
        Quick = "quick",
        /// Up to a minute or so.
        High = "high",
    }
}

impl Effort {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl Goal {
    pub(crate) fn counts_luts(self) -> bool {
        matches!(self, Self::Lut4 | Self::Lut6)
    }
}

named! {
    /// A file that a design has only on request.
    Extra, "--emit" {
        /// A FuseSoC core, `NAME.core`.
        Core = "core",
        /// A list of the sources for a simulator's `-f`, `NAME.f`.
        FileList = "filelist",
        /// A Python module that packs, unpacks and evaluates the ports, `NAME_ports.py`.
        Python = "python",
        /// A picture of the cell and its neighbours, or of a formula's heaps, `NAME.svg`.
        Svg = "svg",
        /// The cell's picture for Graphviz, `NAME.dot`.
        Dot = "dot",
        /// The same netlist in VHDL, `NAME.vhd`, and its test bench.
        Vhdl = "vhdl",
        /// A SystemVerilog package with the sizes and the codes, `NAME_pkg.sv`.
        Package = "package",
    }
}

named! {
    /// What the logic is shaped for.
    Fabric, "--for" {
        /// Standard cells: prefix networks, and no carry chain.
        Asic = "asic",
        /// Lattice's iCE40: four-input LUTs, each with its carry and its register.
        Ice40 = "ice40",
        /// Lattice's ECP5.
        Ecp5 = "ecp5",
        /// AMD's 7 series, with six-input LUTs.
        Xilinx = "xilinx",
        /// Gowin's GW1N.
        Gowin = "gowin",
    }
}

/// Unless the request names another.
pub const FORMULA_BASE: &str = "2";

/// A design to generate. Text is spelt as on the command line, and is read when it is used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Request {
    pub(crate) base: Option<String>,
    pub(crate) digits: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) span: Option<u64>,
    pub(crate) width: Option<u64>,
    pub(crate) name: Option<String>,
    pub(crate) op: Op,
    pub(crate) method: Method,
    /// The text of a rule file.
    pub(crate) rule: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) optimize: Goal,
    #[serde(skip_serializing_if = "Effort::is_default")]
    pub(crate) effort: Effort,
    pub(crate) operands: Option<u64>,
    pub(crate) y_digits: Option<String>,
    pub(crate) y_encoding: Option<String>,
    pub(crate) from_digits: Option<String>,
    pub(crate) from_encoding: Option<String>,
    pub(crate) bits: Option<u64>,
    pub(crate) unsigned: bool,
    pub(crate) wrap: bool,
    pub(crate) stages: u64,
    pub(crate) enable: bool,
    pub(crate) timescale: Option<String>,
    #[serde(rename = "in", skip_serializing_if = "Vec::is_empty")]
    pub(crate) input: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) expr: Vec<String>,
    #[serde(rename = "for", skip_serializing_if = "Option::is_none")]
    pub(crate) shaped_for: Option<Fabric>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mhz: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stream: bool,
    /// No file of ours holds a path, so a manifest has the library's checksum instead.
    #[serde(skip)]
    pub(crate) liberty: Vec<PathBuf>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) dont_use: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) map: bool,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $kind:ty => $value:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, $field: $kind) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

impl Request {
    /// An adder in this base, such as `"10"`, `"-1+i"` or `"x^2-3x+1"`.
    pub fn new(base: impl Into<String>) -> Self {
        Self::default().base(base)
    }

    /// Adds inputs of a formula, such as `"a,b:s16"` or `"x[8]:u12"`.
    #[must_use]
    pub fn input(mut self, declaration: impl Into<String>) -> Self {
        self.input.push(declaration.into());
        self
    }

    /// Adds statements of a formula, such as `"z = a*b + c"`.
    ///
    /// ```
    /// use carryfree_generator::Request;
    ///
    /// let request = Request::default().input("a,b:s8").input("c:s16").expr("z = a*b + c");
    /// let design = request.name("mac").generate()?;
    /// assert_eq!(design.manifest().outputs().map(|port| port.bits()).sum::<usize>(), 17);
    /// # Ok::<(), carryfree_generator::Error>(())
    /// ```
    #[must_use]
    pub fn expr(mut self, statements: impl Into<String>) -> Self {
        self.expr.push(statements.into());
        self
    }

    /// Adds a file of the library of standard cells to tune for: Liberty, perhaps gzipped.
    #[must_use]
    pub fn liberty(mut self, path: impl Into<PathBuf>) -> Self {
        self.liberty.push(path.into());
        self
    }

    /// Adds a pattern of that library's cells to leave out, with `*`, `?` and `[]`.
    #[must_use]
    pub fn dont_use(mut self, pattern: impl Into<String>) -> Self {
        self.dont_use.push(pattern.into());
        self
    }

    /// Whether it asks for a formula's datapath.
    pub fn is_formula(&self) -> bool {
        self.op == Op::Formula
            || self.op == Op::default() && !(self.input.is_empty() && self.expr.is_empty())
    }

    /// What the logic is shaped for, if that was said.
    pub fn fabric(&self) -> Option<Fabric> {
        self.shaped_for.or(self.mhz.map(|_| Fabric::default()))
    }

    /// The clock to reach, in MHz.
    pub fn clock_mhz(&self) -> Option<f64> {
        self.mhz
    }

    /// What the optimiser makes small: on an FPGA, its LUTs, unless another goal is named.
    pub fn goal(&self) -> Goal {
        match (self.optimize, self.shaped_for) {
            (Goal::Balanced, Some(Fabric::Xilinx)) => Goal::Lut6,
            (Goal::Balanced, Some(Fabric::Ice40 | Fabric::Ecp5 | Fabric::Gowin)) => Goal::Lut4,
            (goal, _) => goal,
        }
    }

    /// With the block and the base that a formula implies, and the fabric that a clock does.
    pub(crate) fn implied(&self) -> Self {
        let mut request = Self { shaped_for: self.fabric(), ..self.clone() };
        if self.is_formula() {
            request.op = Op::Formula;
            request.base = request.base.or(self.rule.is_none().then(|| FORMULA_BASE.into()));
        }
        request
    }

    setters! {
        /// The base. A rule file names its own.
        base: impl Into<String> => Some(base.into());
        /// The alphabet, such as `"-5..5"`, `"{0, 1, -1, i, -i}"` or `"fewest"`. By default, a small one that works.
        digits: impl Into<String> => Some(digits.into());
        /// How many digits one cell takes. The width is a multiple of it.
        span: u64 => Some(span);
        /// The digits of an operand.
        width: u64 => Some(width);
        /// The top module. By default it spells the design.
        name: impl Into<String> => Some(name.into());
        /// The block to build.
        op: Op => op;
        /// Where the rule comes from.
        method: Method => method;
        /// The JSON text of a rule file.
        rule: impl Into<String> => Some(rule.into());
        /// `"auto"`, `"binary"`, `"sign-magnitude"`, `"thermometer"` or `"weights:1,1,-2"`.
        encoding: impl Into<String> => Some(encoding.into());
        /// What the optimiser makes small.
        optimize: Goal => optimize;
        /// How long the optimiser works.
        effort: Effort => effort;
        /// What the logic is shaped for. Without it a converter's adders are `+`, for a carry chain.
        shaped_for: Fabric => Some(shaped_for);
        /// The clock to reach, in MHz. It settles the stages, unless they are given too.
        mhz: impl Into<f64> => Some(mhz.into());
        /// Whether operands and results pass by AXI4-Stream's handshake.
        stream: bool => stream;
        /// Whether the design is written in the cells of [`Request::liberty`].
        map: bool => map;
        /// How many operands [`Op::Sum`] has.
        operands: u64 => Some(operands);
        /// An alphabet of its own for `y`.
        y_digits: impl Into<String> => Some(y_digits.into());
        /// An encoding of its own for `y`.
        y_encoding: impl Into<String> => Some(y_encoding.into());
        /// The alphabet of `x` in [`Op::Convert`] and [`Op::Accumulate`].
        from_digits: impl Into<String> => Some(from_digits.into());
        /// The encoding of `x` in [`Op::Convert`] and [`Op::Accumulate`].
        from_encoding: impl Into<String> => Some(from_encoding.into());
        /// The bits of a converter's binary word.
        bits: u64 => Some(bits);
        /// Whether a converter's binary word is unsigned.
        unsigned: bool => unsigned;
        /// Whether a converter or [`Op::Normalise`] reduces modulo the base to the power of the width.
        wrap: bool => wrap;
        /// The slices of logic, each followed by a register.
        stages: u64 => stages;
        /// Whether the pipeline has an input `en`.
        enable: bool => enable;
        /// A Verilog timescale, such as `"1ns/1ps"`.
        timescale: impl Into<String> => Some(timescale.into());
    }
}
