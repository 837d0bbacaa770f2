//! Draws formulas, types and stages, and holds the Verilog to arithmetic that is worked out here, apart
//! from the product's own. `cargo test many_drawn_formulas -- --ignored` draws more.

use std::fmt::Write;

use fastrand::Rng;
use num_bigint::BigInt;

use crate::support::Folder;

const VECTORS: usize = 40;

/// An expression's text, its range by the manual's interval arithmetic, and its value in each vector.
#[derive(Clone)]
struct Drawn {
    text: String,
    range: [BigInt; 2],
    values: Vec<BigInt>,
}

#[derive(Clone, Copy)]
struct DrawnType {
    bits: usize,
    signed: bool,
}

impl DrawnType {
    fn holding([least, most]: &[BigInt; 2]) -> Self {
        let signed = *least < BigInt::ZERO;
        let holds = |word: &Self| word.range()[0] <= *least && *most <= word.range()[1];
        (1..).map(|bits| Self { bits, signed }).find(holds).unwrap()
    }

    fn range(self) -> [BigInt; 2] {
        let count = BigInt::from(1) << self.bits;
        let least = if self.signed { -&count / 2 } else { BigInt::ZERO };
        [least.clone(), least + count - 1]
    }

    fn wrapped(self, value: &BigInt) -> BigInt {
        let (least, count) = (&self.range()[0], BigInt::from(1) << self.bits);
        ((value - least) % &count + &count) % &count + least
    }

    fn name(self) -> String {
        format!("{}{}", if self.signed { 's' } else { 'u' }, self.bits)
    }

    fn unsigned(self) -> Self {
        Self { signed: false, ..self }
    }
}

/// The range is right for a function whose extremes lie at the corners.
fn combined(
    text: String,
    one: &Drawn,
    other: &Drawn,
    function: impl Fn(&BigInt, &BigInt) -> BigInt,
) -> Drawn {
    let mut corners: Vec<_> = one
        .range
        .iter()
        .flat_map(|one| other.range.iter().map(|other| function(one, other)))
        .collect();
    corners.sort();
    let values =
        one.values.iter().zip(&other.values).map(|(one, other)| function(one, other)).collect();
    Drawn { text, range: [corners[0].clone(), corners[3].clone()], values }
}

fn mapped(text: String, one: &Drawn, function: impl Fn(&BigInt) -> BigInt) -> Drawn {
    combined(text, one, one, |value, _| function(value))
}

struct Drawing {
    random: Rng,
    inputs: Vec<(Drawn, DrawnType)>,
    named: Vec<Drawn>,
}

impl Drawing {
    fn word(&mut self) -> DrawnType {
        let most = [2, 6, 6, 12, 36][self.random.usize(..5)];
        DrawnType { bits: self.random.usize(1..=most), signed: self.random.bool() }
    }

    fn constant(&mut self) -> Drawn {
        let size = 1 << [2, 4, 8, 8, 20][self.random.usize(..5)];
        let number = BigInt::from(self.random.i32(-size..=size));
        Drawn {
            text: format!("({number})"),
            range: [number.clone(), number.clone()],
            values: vec![number; VECTORS],
        }
    }

    fn leaf(&mut self) -> Drawn {
        let (input, word) = self.random.choice(&self.inputs).unwrap().clone();
        let (name, low) = (&input.text, self.random.usize(..word.bits));
        let part = DrawnType { bits: self.random.usize(1..=word.bits - low), signed: false };
        match self.random.u8(..12) {
            0 => self.constant(),
            1 => Drawn {
                range: part.range(),
                ..mapped(format!("{name}[{}:{low}]", low + part.bits - 1), &input, |value| {
                    part.wrapped(&(value >> low))
                })
            },
            2 => {
                let count =
                    |value: &BigInt| word.unsigned().wrapped(value).magnitude().count_ones().into();
                Drawn {
                    range: [0.into(), word.bits.into()],
                    ..mapped(format!("popcount({name})"), &input, count)
                }
            }
            _ => self.random.choice(&self.named).unwrap().clone(),
        }
    }

    fn expression(&mut self, depth: usize) -> Drawn {
        if depth == 0 {
            return self.leaf();
        }
        let [a, b] = [depth - 1, self.random.usize(..depth)].map(|depth| self.expression(depth));
        let (infix, places) =
            (|sign: &str| format!("({} {sign} {})", a.text, b.text), self.random.usize(1..7));
        let call = |name: &str| format!("{name}({}, {})", a.text, b.text);
        match self.random.u8(..20) {
            0..=3
                if DrawnType::holding(&a.range).bits * DrawnType::holding(&b.range).bits < 700 =>
            {
                combined(infix("*"), &a, &b, |a, b| a * b)
            }
            4 if DrawnType::holding(&a.range).bits < 24 => {
                combined(format!("({0}*{0})", a.text), &a, &a, |a, b| a * b)
            }
            5 | 6 => {
                let taps = [self.constant(), self.constant()];
                let (c, last) = (self.leaf(), &taps[self.random.usize(..2)]);
                let text = format!(
                    "dot([{}, {}, {}], [{}, {}, {}])",
                    taps[0].text, taps[1].text, last.text, a.text, b.text, c.text
                );
                let terms = [(&taps[0], &a), (&taps[1], &b), (last, &c)]
                    .map(|(tap, x)| combined(String::new(), tap, x, |a, b| a * b));
                terms
                    .into_iter()
                    .reduce(|sum, term| combined(text.clone(), &sum, &term, |a, b| a + b))
                    .unwrap()
            }
            7 => mapped(format!("({} << {places})", a.text), &a, |a| a << places),
            8 => mapped(format!("({} >> {places})", a.text), &a, |a| a >> places),
            9 => mapped(format!("round({}, {places})", a.text), &a, |a| {
                (a + (1 << (places - 1))) >> places
            }),
            10 | 11 => {
                let (sign, orders) = [
                    ("<", [-1, -1]),
                    ("<=", [-1, 0]),
                    (">", [1, 1]),
                    (">=", [0, 1]),
                    ("==", [0, 0]),
                    ("!=", [-1, 1]),
                ][self.random.usize(..6)];
                Drawn {
                    range: [0.into(), 1.into()],
                    ..combined(infix(sign), &a, &b, |a, b| {
                        u8::from(orders.contains(&(a.cmp(b) as i8))).into()
                    })
                }
            }
            12 | 13 => {
                let depth = self.random.usize(..depth);
                let c = self.expression(depth);
                let values = (0..VECTORS)
                    .map(|i| if c.values[i] != BigInt::ZERO { &a } else { &b }.values[i].clone())
                    .collect();
                let range = [
                    a.range[0].clone().min(b.range[0].clone()),
                    a.range[1].clone().max(b.range[1].clone()),
                ];
                Drawn { text: format!("({} ? {} : {})", c.text, a.text, b.text), range, values }
            }
            14 => {
                let mut size =
                    mapped(format!("abs({})", a.text), &a, |a| a.magnitude().clone().into());
                if a.range[0] < BigInt::ZERO && a.range[1] > BigInt::ZERO {
                    size.range[0] = BigInt::ZERO;
                }
                size
            }
            15 if self.random.bool() => combined(call("min"), &a, &b, |a, b| a.min(b).clone()),
            15 => combined(call("max"), &a, &b, |a, b| a.max(b).clone()),
            16 | 17 => combined(infix("-"), &a, &b, |a, b| a - b),
            _ => combined(infix("+"), &a, &b, |a, b| a + b),
        }
    }

    fn input(&mut self, name: &str) -> String {
        let word = self.word();
        let value = |_| match self.random.u8(..6) {
            end @ 0..2 => word.range()[usize::from(end)].clone(),
            2 => word.wrapped(&self.random.i8(-2..3).into()),
            _ => word.wrapped(&self.random.u64(..).into()),
        };
        let input = Drawn {
            text: name.into(),
            range: word.range(),
            values: (0..VECTORS).map(value).collect(),
        };
        self.named.push(input.clone());
        self.inputs.push((input, word));
        format!("{name}:{}", word.name())
    }

    /// Its text, and its value with its type.
    fn statement(&mut self, name: &str) -> (String, (Drawn, DrawnType)) {
        let (depth, word) = (self.random.usize(1..4), self.word());
        let (inner, [least, most]) = (self.expression(depth), word.range());
        let (function, value) = match self.random.u8(..5) {
            0 => ("wrap", mapped(name.into(), &inner, |value| word.wrapped(value))),
            1 => (
                "saturate",
                mapped(name.into(), &inner, |value| value.clamp(&least, &most).clone()),
            ),
            _ => {
                self.named.push(Drawn { text: name.into(), ..inner.clone() });
                return (
                    format!("{name} = {}", inner.text),
                    (self.named.last().unwrap().clone(), DrawnType::holding(&inner.range)),
                );
            }
        };
        self.named.push(Drawn { range: word.range(), ..value.clone() });
        (format!("{name}:{} = {function}({})", word.name(), inner.text), (value, word))
    }
}

/// It holds each vector just long enough for the last stage, and a port of another width draws a warning.
fn bench(inputs: &[(Drawn, DrawnType)], outputs: &[(Drawn, DrawnType)], stages: usize) -> String {
    let mut text = String::from("module check;\n  reg clk = 0, en = 1;\n");
    let mut pins: Vec<_> = (stages > 0).then(|| ".clk(clk)".to_owned()).into_iter().collect();
    pins.extend((stages == 3).then(|| ".en(en)".into()));
    for (kind, (port, word)) in
        inputs.iter().map(|port| ("reg", port)).chain(outputs.iter().map(|port| ("wire", port)))
    {
        writeln!(text, "  {kind} [{}:0] {};", word.bits - 1, port.text).unwrap();
        pins.push(format!(".{0}({0})", port.text));
    }
    writeln!(text, "  drawn dut ({});\n  initial begin", pins.join(", ")).unwrap();
    let literal = |(port, word): &(Drawn, DrawnType), vector: usize| {
        format!("{}'h{:x}", word.bits, word.unsigned().wrapped(&port.values[vector % VECTORS]))
    };
    for cycle in 0..VECTORS + stages {
        inputs.iter().for_each(|port| {
            writeln!(text, "    #1 {} = {};", port.0.text, literal(port, cycle)).unwrap()
        });
        for port in outputs.iter().filter(|_| cycle >= stages) {
            writeln!(
                text,
                "    #1 if ({0} !== {1}) $fatal(1, \"{0} in cycle {cycle}\");",
                port.0.text,
                literal(port, cycle - stages)
            )
            .unwrap();
        }
        text += "    #1 clk = 1; #1 clk = 0;\n";
    }
    text + "    $display(\"all right\");\n  end\nendmodule\n"
}

fn check(seed: u64) {
    let (folder, mut drawing) = (
        Folder::new(),
        Drawing { random: Rng::with_seed(seed), inputs: Vec::new(), named: Vec::new() },
    );
    let inputs: Vec<_> = ["a", "b", "c", "d"][..drawing.random.usize(1..=4)]
        .iter()
        .map(|name| drawing.input(name))
        .collect();
    let (mut statements, mut outputs) = (Vec::new(), Vec::new());
    for name in &["t", "y", "u", "z"][drawing.random.usize(..4)..] {
        let (text, output) = drawing.statement(name);
        let is_let = ["t", "u"].contains(name);
        statements.push(if is_let { format!("let {text}") } else { text });
        outputs.extend((!is_let).then_some(output));
    }
    let (inputs, expr, stages) =
        (inputs.join(" "), statements.join("; "), [0, 0, 1, 2, 3, 7][drawing.random.usize(..6)]);
    let goal = ["balanced", "balanced", "delay", "area", "lut4", "lut6"][drawing.random.usize(..6)];
    let options = format!(
        "--optimize {goal} --stages {stages} --for {}{}",
        ["asic", "ice40", "asic", "ecp5", "xilinx"][seed as usize % 5],
        if stages == 3 { " --enable" } else { "" }
    );
    println!("seed {seed}: --in '{inputs}' --expr '{expr}' {options}");
    folder.formula("drawn", &inputs, &expr, &options).exits(0);

    let (verilog, manifest) = (
        folder.read("drawn.v"),
        carryfree::Manifest::from_json(&folder.read("drawn.json")).unwrap(),
    );
    for ((output, word), port) in outputs.iter().zip(manifest.outputs()) {
        let declared = verilog.lines().find(|line| {
            line.starts_with("  output")
                && line.trim_end_matches(',').ends_with(&format!(" {}", output.text))
        });
        assert_eq!(
            (port.bits(), declared.unwrap().contains(" signed ")),
            (word.bits, word.signed),
            "{}",
            output.text
        );
    }
    folder.write("check.v", bench(&drawing.inputs, &outputs, stages));
    assert_eq!(folder.run("iverilog -g2005 -o check check.v drawn.v").exits(0).stderr, "");
    folder.run("vvp -n check").exits(0).says("all right");
    folder.carryfree("prove drawn.json").exits(0);
    folder.bench("drawn", 100).exits(0).says("PASS");
    if seed.is_multiple_of(4) {
        assert_eq!(folder.lint("drawn.v"), [""; 3]);
    }
}

#[test]
fn drawn_formulas_equal_big_integer_arithmetic_and_are_proved() {
    (0..20).for_each(check);
}

#[test]
#[ignore = "takes some minutes"]
fn many_drawn_formulas() {
    (20..440).for_each(check);
}
