//! The options that describe a design, shared by the commands that take them.

use std::path::PathBuf;

use carryfree::{Effort, Error, ErrorKind, Fabric, Goal, Method, Op, Request, Result};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    let value = |&name: &&'static str| {
        PossibleValue::new(name).aliases((name == "normalise").then_some("normalize"))
    };
    PossibleValuesParser::new(names.iter().map(value)).try_map(|name| name.parse::<T>())
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Formula")]
pub struct FormulaOptions {
    /// Input ports: words, numerals or BCD, as in a,b:s16, "x[8]:u12", x:d16 or a:bcd8; it may be repeated
    #[arg(long = "in", value_name = "NAMES:TYPE")]
    pub input: Vec<String>,
    /// Statements in exact arithmetic, such as "z = a*b + c"; it may be repeated
    #[arg(long, value_name = "STATEMENTS", allow_hyphen_values = true)]
    pub expr: Vec<String>,
}

/// A number system, and where its rule comes from.
#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Number system")]
pub struct SystemOptions {
    /// An exact expression or a polynomial: 10, -2, 2^16, 3/2, 2i, -1+i, phi, x^2-3x+1
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub base: Option<String>,
    /// The alphabet: -5..5, a set such as "{0, 1, -1, i, -i}", or fewest [default: a small range that works]
    #[arg(long, value_name = "DIGITS", allow_hyphen_values = true)]
    pub digits: Option<String>,
    /// Give one cell K digits, which may need a smaller alphabet [default: 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    pub span: Option<u64>,
    /// Where the rule comes from [default: best]
    #[arg(long, value_parser = one_of::<Method>(Method::NAMES))]
    pub method: Option<Method>,
    /// A rule file; it names its own base and digits
    #[arg(long, value_name = "FILE")]
    pub rule: Option<PathBuf>,
    /// The alphabet of x, for a conversion or an accumulator
    #[arg(long, value_name = "MIN..MAX", allow_hyphen_values = true)]
    pub from_digits: Option<String>,
}

/// Every option of `generate` but those for its files.
#[derive(Args, Clone, Default, PartialEq)]
pub struct DesignOptions {
    #[command(flatten)]
    pub formula: FormulaOptions,
    #[command(flatten)]
    pub system: SystemOptions,
    #[command(flatten)]
    pub block: BlockOptions,
    #[command(flatten)]
    pub cells: CellOptions,
    #[command(flatten)]
    pub module: ModuleOptions,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Standard cells")]
pub struct CellOptions {
    /// Your library, perhaps gzipped; repeat it for each part. `generate` tunes for it, and `synth` and `compare` measure in it
    #[arg(long, value_name = "FILE")]
    pub liberty: Vec<PathBuf>,
    /// Cells to leave out, such as '*_lpflow_*'; it may be repeated
    #[arg(long, value_name = "GLOB")]
    pub dont_use: Vec<String>,
    /// Write the design in that library's cells, sized and buffered, at a fixed width
    #[arg(long)]
    pub map: bool,
}

impl CellOptions {
    pub fn applied_to(&self, request: Request) -> Request {
        let request = self.liberty.iter().fold(request, Request::liberty);
        self.dont_use.iter().fold(request, Request::dont_use).map(self.map)
    }
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Block, in place of a formula")]
pub struct BlockOptions {
    /// The block to build [default: add]
    #[arg(long, value_parser = one_of::<Op>(Op::NAMES))]
    pub op: Option<Op>,
    /// Digits in an operand
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub width: Option<u64>,
    /// How many operands a sum has
    #[arg(long, value_name = "K")]
    pub operands: Option<u64>,
    /// An alphabet of its own for y; it need not be redundant
    #[arg(long, value_name = "MIN..MAX", allow_hyphen_values = true)]
    pub y_digits: Option<String>,
    /// A code of its own for y
    #[arg(long, value_name = "CODE")]
    pub y_encoding: Option<String>,
    /// The code of x, for a conversion or an accumulator
    #[arg(long, value_name = "CODE")]
    pub from_encoding: Option<String>,
    /// Bits in a converter's binary word [default: an exact conversion]
    #[arg(long, value_name = "W")]
    pub bits: Option<u64>,
    /// Make a converter's binary word unsigned
    #[arg(long)]
    pub unsigned: bool,
    /// Convert or normalise modulo base^N, which is how an accumulator is read
    #[arg(long)]
    pub wrap: bool,
    /// A digit's code: auto, binary, sign-magnitude, thermometer or weights:1,1,-2 [default: auto]
    #[arg(long, value_name = "CODE", help_heading = "Number system")]
    pub encoding: Option<String>,
    /// What the logic is shaped for: an FPGA's carry chains and LUTs, or gates [default: asic for a formula]
    #[arg(long = "for", value_name = "FABRIC", value_parser = one_of::<Fabric>(Fabric::NAMES), help_heading = CLOCK)]
    pub shaped_for: Option<Fabric>,
    /// The clock to reach; it chooses the stages, and the segments of a long carry
    #[arg(long, value_name = "F", value_parser = number, allow_negative_numbers = true, help_heading = CLOCK)]
    pub mhz: Option<f64>,
    /// Slices of logic, each followed by a register [default: 0]
    #[arg(long, value_name = "S", help_heading = CLOCK)]
    pub stages: Option<u64>,
    /// Give the pipeline an input `en`
    #[arg(long, help_heading = CLOCK)]
    pub enable: bool,
    /// Give the block AXI4-Stream's handshake; a total is then that of a packet
    #[arg(long, help_heading = CLOCK)]
    pub stream: bool,
    /// What to make small [default: balanced, which is area x delay]
    #[arg(long, value_name = "GOAL", value_parser = one_of::<Goal>(Goal::NAMES), help_heading = "Optimiser")]
    pub optimize: Option<Goal>,
    /// How long the optimiser works; high may take a minute, and none changes a port [default: normal]
    #[arg(long, value_parser = one_of::<Effort>(Effort::NAMES), help_heading = "Optimiser")]
    pub effort: Option<Effort>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse().map_err(|_| "expected a number with no unit, such as 150")
}

const CLOCK: &str = "Device and clock";

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Files")]
pub struct ModuleOptions {
    /// The top module, and the files' name [default: spells the design; formula for one]
    #[arg(long)]
    pub name: Option<String>,
    /// A timescale for the design file, such as 1ns/1ps [default: none]
    #[arg(long, value_name = "UNIT/PRECISION")]
    pub timescale: Option<String>,
}

/// Calls the request's setter for each option that was given.
macro_rules! apply {
    ($request:ident, $options:ident: $($field:ident),*) => {$(
        if let Some(value) = &$options.$field {
            $request = $request.$field(value.to_owned());
        }
    )*};
}

impl SystemOptions {
    pub fn request(&self) -> Result<Request> {
        let mut request = Request::default();
        apply!(request, self: base, digits, span, method, from_digits);
        if let Some(path) = &self.rule {
            request = request.rule(crate::files::read_text(path)?);
        }
        Ok(request)
    }
}

impl DesignOptions {
    pub fn request(&self) -> Result<Request> {
        let (mut request, Self { block, module, .. }) = (self.system.request()?, self);
        apply!(request, block: width, op, encoding, optimize, operands, y_digits, y_encoding);
        apply!(request, block: from_encoding, bits, stages, shaped_for, mhz, effort);
        apply!(request, module: name, timescale);
        // A request cannot tell the default block from one that was named.
        if block.op == Some(Op::default()) && self.formula != FormulaOptions::default() {
            return Err(Error::new(ErrorKind::Invalid, "a formula takes no --op")
                .with_help("leave out --op: a formula is a block of its own"));
        }
        request = self.formula.input.iter().fold(request, Request::input);
        request = self.formula.expr.iter().fold(request, Request::expr);
        Ok(self
            .cells
            .applied_to(request)
            .unsigned(block.unsigned)
            .wrap(block.wrap)
            .enable(block.enable)
            .stream(block.stream))
    }
}
