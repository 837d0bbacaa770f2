//! The ordinary block that does a design's job over the same range of values.

use std::collections::VecDeque;
use std::sync::Arc;

use carryfree_generator::internal::{
    Base, Control, Formula, Interface, ManifestExt, PortExt, Sign, Surroundings, word_port,
};
use carryfree_generator::{Direction, Error, ErrorKind, Manifest, Result};

use super::adders::AdderStyle;
use super::shell;
use crate::block::Block;

/// The equations that an ordinary block is written for.
#[derive(Clone, Copy, PartialEq)]
enum Job {
    Add,
    Sub,
    AddSub,
    Neg,
    Sum,
    Accumulate,
}

pub struct Rival {
    interface: Interface,
    job: Job,
}

impl Rival {
    pub fn of(manifest: &Manifest) -> Result<Self> {
        use Sign::{BySub, Minus, Plus};
        let interface = manifest.interface()?;
        let accumulates = interface.core().accumulates();
        let signs: Vec<_> = match &interface.equations[..] {
            [only] if !only.has_words() && interface.flush().is_none() => {
                only.numerals().map(|summand| summand.1).collect()
            }
            _ => Vec::new(),
        };
        let job = match signs[..] {
            [Plus, Plus] if accumulates => Job::Accumulate,
            [_, _, ..] if interface.sums_an_array() => Job::Sum,
            [Plus, Plus] => Job::Add,
            [Plus, Minus] => Job::Sub,
            [Plus, BySub] => Job::AddSub,
            [Minus] => Job::Neg,
            _ => {
                let message = format!(
                    "the block {} has no ordinary counterpart to compare with",
                    manifest.op
                );
                return Err(Error::new(ErrorKind::Invalid, message)
                    .with_help("compare add, sub, addsub, neg, sum or accumulate"));
            }
        };
        Ok(Self { interface, job })
    }

    /// The bits of a word that spans an operand's values: one word, or a real and an imaginary one.
    pub fn words(&self) -> Vec<usize> {
        let (port, [re, im]) = (&self.interface.ports[0], self.interface.base.root);
        let (modulus, angle) = (re.hypot(im), im.atan2(re));
        let parts: &[fn(f64) -> f64] = if im == 0.0 { &[f64::cos] } else { &[f64::cos, f64::sin] };
        let spread = port.code().map_or(1.0, |code| (code.alphabet().size() - 1) as f64);
        let top = port.digits as f64 - 1.0;
        let bits = |part: &fn(f64) -> f64| {
            // The weights are summed as fractions of the top one, which may be far beyond a float.
            let weight = |j: usize| {
                (part(angle * j as f64).abs() - 1e-9).max(0.0) * modulus.powf(j as f64 - top)
            };
            let span = spread * (0..port.digits).map(weight).sum::<f64>();
            (span + modulus.powf(-top)).log2() + top * modulus.log2()
        };
        let wraps = |_: &_| port.digits as f64 * modulus.log2() / parts.len() as f64;
        let exact: Vec<f64> = match self.job {
            Job::Accumulate => parts.iter().map(wraps).collect(),
            _ => parts.iter().map(bits).collect(),
        };
        exact.into_iter().map(|bits| (bits - 1e-7).ceil().max(1.0) as usize).collect()
    }

    /// On an FPGA, nothing beats the carry chain.
    pub fn styles(&self, is_asic: bool) -> Vec<AdderStyle> {
        use AdderStyle::{BcdKoggeStone, BcdPlus, KoggeStone, Plus};
        let is_decimal = self.interface.base.polynomial == [-10, 1];
        let suits = |style: &AdderStyle| {
            (is_asic || matches!(style, Plus | BcdPlus)) && (is_decimal || !style.is_decimal())
        };
        [Plus, KoggeStone, BcdPlus, BcdKoggeStone].into_iter().filter(suits).collect()
    }

    /// The same job as a formula of words, which takes so many cycles. `None` past a formula's limits.
    pub fn as_formula(&self, latency: u32) -> Option<Interface> {
        let (mut inputs, mut statements) = (Vec::new(), Vec::new());
        for (part, bits) in self.words().into_iter().enumerate() {
            let names = self.interface.inputs().iter().map(|port| format!("{}_{part}", port.name));
            let names: Vec<_> = names.collect();
            inputs.push(format!("{}:u{bits}", names.join(",")));
            let (x, y) = (&names[0], &names[names.len() - 1]);
            statements.push(match self.job {
                Job::Add | Job::Sum => format!("z_{part} = {}", names.join(" + ")),
                Job::Sub => format!("z_{part} = {x} - {y}"),
                Job::AddSub => format!("z_{part} = {x} + (sub ? -{y} : {y})"),
                Job::Neg => format!("z_{part} = -{x}"),
                Job::Accumulate => format!("z_{part}:u{bits} = accumulate({x})"),
            });
        }
        inputs.extend((self.job == Job::AddSub).then(|| "sub:u1".into()));
        let (base, code) =
            (&Base::parse("2").ok()?, &Err(Error::new(ErrorKind::Invalid, "a word has no code")));
        let formula =
            Formula::parse(&inputs, &statements, Surroundings { base, code, controls: &[] })
                .ok()?;
        let sides = [(Direction::Input, &formula.inputs), (Direction::Output, &formula.outputs)];
        let ports = sides.into_iter().flat_map(|(direction, side)| {
            let numbers = side.iter().filter(|port| Control::named(&port.name).is_none());
            numbers.map(move |port| word_port(&port.name, direction, port.kind.bits()))
        });
        let (ports, parameter) = (ports.collect(), None);
        let formula = Some(Arc::new(formula));
        Some(Interface { ports, formula, latency, parameter, ..self.interface.clone() })
    }

    /// A pipeline's registers all follow its logic.
    pub fn block(&self, style: AdderStyle) -> Block {
        let names: Vec<_> = self.interface.inputs().iter().map(|port| port.name.clone()).collect();
        let words =
            if style.is_decimal() { vec![4 * self.interface.width()] } else { self.words() };
        let growth = match self.job {
            Job::Accumulate => 0,
            Job::Sum if style.is_decimal() => 4 * (1 + (names.len() - 1).ilog10() as usize),
            _ => names.len().max(2).next_power_of_two().ilog2() as usize,
        };
        let total: usize = words.iter().sum();
        let results = total + growth * words.len();
        let inputs = names.iter().map(|name| word_port(name, Direction::Input, total));
        let ports = inputs.chain([word_port("z", Direction::Output, results)]).collect();
        let interface = Interface { ports, parameter: None, ..self.interface.clone() };
        let (mut body, mut start) = (format!("  wire [{}:0] result;\n", results - 1), 0);
        for (part, &bits) in words.iter().enumerate() {
            let operands: Vec<_> =
                names.iter().map(|name| format!("{name}[{start} +: {bits}]")).collect();
            let (x, y) = (&operands[0], &operands[operands.len() - 1]);
            let opposite = style.complement(&names[names.len() - 1], start, bits);
            let z = format!("result[{} +: {}]", start + part * growth, bits + growth);
            let add = |a: &str, b: &str, c: &str, s: &str| {
                format!("  binary_adder #({bits}) add{part} ({a}, {b}, {c}, {s});\n")
            };
            body += &match self.job {
                Job::Add => add(x, y, "1'b0", &z),
                Job::Neg => add(&format!("{bits}'d0"), &opposite, "1'b1", &z),
                Job::Sub => add(x, &opposite, "1'b1", &z),
                Job::AddSub => add(x, &format!("sub ? {opposite} : {y}"), "sub", &z),
                Job::Sum => sum(style, &operands, part, bits + growth, &z),
                Job::Accumulate => accumulator(
                    part,
                    bits,
                    x,
                    &z,
                    add(x, &format!("total{part}"), "1'b0", &format!("sum{part}")),
                ),
            };
            start += bits;
        }
        let (core, word) = (interface.core(), format!("[{}:0] ", results - 1));
        let result = shell::delayed(&mut body, &core, &word, "result", "result", core.latency);
        let mut block = shell::block(
            "binary",
            "binary.v",
            &interface,
            &format!("{body}  assign z = {result};\n"),
        );
        block.sources[0].text += &style.module();
        block
    }
}

fn accumulator(part: usize, bits: usize, x: &str, z: &str, adder: String) -> String {
    format!(
        "  reg [{}:0] total{part};
  wire [{bits}:0] sum{part};
{adder}  always @(posedge clk) if (rst) total{part} <= 0; else if (en) total{part} <= clear ? {x} : sum{part};
  assign {z} = total{part};
",
        bits - 1
    )
}

/// Yosys builds a tree for `+`. A prefix adder gets one of full adders, and BCD one of its own adders.
fn sum(style: AdderStyle, operands: &[String], part: usize, bits: usize, z: &str) -> String {
    if style == AdderStyle::Plus {
        return format!("  assign {z} = {};\n", operands.join(" + "));
    }
    let mut text = String::new();
    let mut count = 0;
    let mut wire = |text: &mut String, value: String| {
        count += 1;
        *text += &format!("  wire [{}:0] t{part}_{count} = {value};\n", bits - 1);
        format!("t{part}_{count}")
    };
    let mut terms: VecDeque<_> =
        operands.iter().map(|operand| wire(&mut text, operand.clone())).collect();
    while let (Some(a), Some(b)) = (terms.pop_front(), terms.front().cloned()) {
        terms.pop_front();
        let third = if style.is_decimal() { None } else { terms.pop_front() };
        if let Some(c) = third {
            terms.push_back(wire(&mut text, format!("{a} ^ {b} ^ {c}")));
            terms.push_back(wire(&mut text, format!("({a} & {b} | ({a} ^ {b}) & {c}) << 1")));
        } else {
            text += &format!(
                "  wire [{bits}:0] {a}_sum;\n  binary_adder #({bits}) {a}_add ({a}, {b}, 1'b0, {a}_sum);\n"
            );
            terms.push_back(wire(&mut text, format!("{a}_sum")));
        }
    }
    text + &format!("  assign {z} = t{part}_{count};\n")
}

#[cfg(test)]
mod tests {
    use carryfree_generator::{Method, Op, Request};
    use carryfree_tools::{Runner, Scratch, Tool};

    use super::*;

    /// Whether `z` is congruent to `wanted` on random operands, in Icarus.
    fn computes(rival: &Rival, style: AdderStyle, wanted: &str) -> bool {
        let block = rival.block(style);
        let (bits, results) = (block.inputs[0].1, block.outputs[0].1);
        let (radix, step) = if style.is_decimal() { (10_u64, 4) } else { (2, 1) };
        let digits = if rival.job == Job::Sum { results } else { bits } / step;
        let names = || block.inputs.iter().map(|port| &port.0);
        let declared: String = names().map(|x| format!("reg [63:0] {x};\n")).collect();
        let drawn: String = names()
            .map(|x| format!("{x} = {{$random}} % {};\n", radix.pow((bits / step) as u32)))
            .collect();
        let controls = block.controls.iter().map(|name| format!(".{name}({name}), "));
        let pins: String = controls.chain(names().map(|x| format!(".{x}(spelt({x})), "))).collect();
        let bench = format!(
            "module bench; {declared} reg clk = 0, rst = 1, en = 1, clear = 0, sub; reg [63:0] total = 0; wire [63:0] z;
             function [63:0] spelt(input [63:0] value); integer k; begin spelt = 0;
               for (k = 0; k < {digits}; k = k + 1) spelt[{step}*k +: {step}] = value / {radix}**k % {radix}; end endfunction
             binary dut ({pins} .z(z));
             initial begin #1 clk = 1; #1 clk = 0; rst = 0;
               repeat (300) begin {drawn} sub = $random; #1 clk = 1; #1 clk = 0; total = {modulus} + {wanted};
                 if (z[{step}*{digits}-1:0] !== spelt(total)) $fatal; end end
             endmodule",
            modulus = radix.pow(digits as u32)
        );
        let (folder, runner) = (Scratch::new().unwrap(), Runner::default());
        folder.write("all.v", block.sources[0].text.clone() + &bench).unwrap();
        runner
            .run(Tool::IVERILOG, &["all.v"], &folder, "log")
            .and_then(|log| log.checked())
            .unwrap();
        runner.run(Tool::VVP, &["a.out"], &folder, "log").unwrap().succeeded()
    }

    #[test]
    fn every_rival_does_its_job() {
        for (op, wanted) in [
            (Op::Add, "x + y"),
            (Op::Sub, "x - y"),
            (Op::AddSub, "(sub ? x - y : x + y)"),
            (Op::Neg, "-x"),
            (Op::Accumulate, "total + x"),
            (Op::Sum, "x0 + x1 + x2 + x3 + x4"),
        ] {
            let request = Request::new("10").method(Method::Paper).op(op).width(3);
            let request = if op == Op::Sum { request.operands(5) } else { request };
            let rival = Rival::of(request.generate().unwrap().manifest()).unwrap();
            assert_eq!(rival.styles(true).len(), 4);
            for style in rival.styles(true) {
                assert!(computes(&rival, style, wanted), "{op} by {style:?}");
            }
            assert!(!computes(&rival, AdderStyle::BcdPlus, &format!("{wanted} + 1")));
        }
    }
}
