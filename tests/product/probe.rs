//! Gives a design digits in Icarus, and reads digits back. It knows the manifest only as the manual states it.

use std::fmt::Write;

use num_bigint::BigInt;
use serde_json::Value;

use crate::support::Folder;

/// A sum of multiples of the base's powers. A binary word is one digit.
#[derive(Clone, Debug, Default)]
pub struct Numeral {
    pub lowest: i32,
    /// Lowest first.
    pub digits: Vec<BigInt>,
}

impl Numeral {
    pub fn of<Digit: Into<BigInt>>(digits: impl IntoIterator<Item = Digit>) -> Self {
        Self { lowest: 0, digits: digits.into_iter().map(Into::into).collect() }
    }

    fn at(&self, position: i32) -> BigInt {
        let index = usize::try_from(position - self.lowest).ok();
        index.and_then(|index| self.digits.get(index).cloned()).unwrap_or_default()
    }

    fn end(&self) -> i32 {
        self.lowest + self.digits.len() as i32
    }

    pub fn plus(&self, factor: i32, other: &Self) -> Self {
        let lowest = self.lowest.min(other.lowest);
        let positions = lowest..self.end().max(other.end());
        Self { lowest, digits: positions.map(|at| self.at(at) + factor * other.at(at)).collect() }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut digits = vec![BigInt::ZERO; self.digits.len() + other.digits.len()];
        for (i, one) in self.digits.iter().enumerate() {
            other.digits.iter().enumerate().for_each(|(j, two)| digits[i + j] += one * two);
        }
        Self { lowest: self.lowest + other.lowest, digits }
    }

    /// As `encode` prints digits from 0 to 9.
    pub fn text(&self) -> String {
        let run = |positions: std::ops::Range<i32>| -> String {
            positions.rev().map(|position| self.at(position).to_string()).collect()
        };
        let whole = run(1..self.end()).trim_start_matches('0').to_owned() + &run(0..1);
        let point = format!(".{}", run(self.lowest..0));
        whole + point.trim_end_matches('0').trim_end_matches('.')
    }
}

fn integer(value: &Value) -> Option<BigInt> {
    value.as_str().map_or_else(|| value.to_string(), Into::into).parse().ok()
}

fn integers(list: &Value) -> Vec<BigInt> {
    list.as_array().unwrap().iter().map(|item| integer(item).unwrap()).collect()
}

pub struct ProbePort(Value);

impl ProbePort {
    pub fn name(&self) -> &str {
        self.0["name"].as_str().unwrap()
    }

    pub fn digits(&self) -> usize {
        self.0["digits"].as_u64().unwrap() as usize
    }

    pub fn lowest(&self) -> i32 {
        self.0["lowest"].as_i64().unwrap() as i32
    }

    pub fn alphabet(&self) -> [BigInt; 2] {
        ["min", "max"].map(|key| integer(&self.0[key]).unwrap())
    }

    fn digit_bits(&self) -> usize {
        match self.0["table"].as_array() {
            Some(table) => table.len().ilog2() as usize,
            None => (self.0["sign_bit"].as_u64().map_or(0, |bit| bit as usize + 1))
                .max(integers(&self.0["weights"]).len()),
        }
    }

    /// `None` for an illegal code.
    fn decode(&self, code: &BigInt) -> Option<BigInt> {
        let digit = match self.0["table"].as_array() {
            Some(table) => integer(&table[usize::try_from(code).unwrap()])?,
            None => {
                let weights = (0..).zip(integers(&self.0["weights"]));
                let sum: BigInt = weights.filter(|own| code.bit(own.0)).map(|own| own.1).sum();
                let is_negated = self.0["sign_bit"].as_u64().is_some_and(|bit| code.bit(bit));
                integer(&self.0["offset"]).unwrap_or_default() + if is_negated { -sum } else { sum }
            }
        };
        let [least, most] = self.alphabet();
        (least..=most).contains(&digit).then_some(digit)
    }

    /// Where a digit has several codes, any one of them.
    fn encode(&self, digit: &BigInt, random: &mut fastrand::Rng) -> BigInt {
        if self.0["word"] == true {
            return digit & ((BigInt::from(1) << self.digit_bits()) - 1);
        }
        let codes = (0..1 << self.digit_bits()).map(BigInt::from);
        let own: Vec<_> = codes.filter(|code| self.decode(code).as_ref() == Some(digit)).collect();
        random.choice(own).unwrap_or_else(|| panic!("{} has no digit {digit}", self.name()))
    }

    fn pack(&self, numeral: &Numeral, random: &mut fastrand::Rng) -> BigInt {
        assert!(numeral.end() <= self.digits() as i32, "{numeral:?} is too long");
        let code = |index: usize| {
            self.encode(&numeral.at(index as i32), random) << (index * self.digit_bits())
        };
        (0..self.digits()).map(code).sum()
    }

    fn unpack(&self, hex: &str) -> Numeral {
        let all = BigInt::parse_bytes(hex.as_bytes(), 16).unwrap_or_else(|| panic!("{hex}"));
        let digit = |index: usize| {
            let code = (&all >> (index * self.digit_bits()))
                & ((BigInt::from(1) << self.digit_bits()) - 1);
            self.decode(&code).unwrap_or_else(|| panic!("{} = {hex} is illegal", self.name()))
        };
        Numeral { lowest: self.lowest(), digits: (0..self.digits()).map(digit).collect() }
    }
}

pub struct Probe<'a> {
    folder: &'a Folder,
    manifest: Value,
    pub inputs: Vec<ProbePort>,
    pub outputs: Vec<ProbePort>,
}

impl<'a> Probe<'a> {
    pub fn of(folder: &'a Folder, name: &str) -> Self {
        let manifest = folder.json(&format!("{name}.json"));
        let [inputs, outputs] = ["input", "output"].map(|direction| {
            let ports = manifest["ports"].as_array().unwrap().iter();
            ports.filter(|port| port["direction"] == direction).cloned().map(ProbePort).collect()
        });
        Self { folder, manifest, inputs, outputs }
    }

    /// The base's minimal polynomial, as a numeral of 0.
    pub fn polynomial(&self) -> Numeral {
        Numeral::of(integers(&self.manifest["base"]["polynomial"]))
    }

    /// Exactly.
    pub fn is_zero(&self, numeral: &Numeral) -> bool {
        let (divisor, mut rest) = (self.polynomial().digits, numeral.digits.clone());
        let (leading, lower) = divisor.split_last().unwrap();
        while rest.len() > lower.len() {
            let top = rest.pop().unwrap();
            rest.iter_mut().for_each(|digit| *digit *= leading);
            rest.iter_mut()
                .rev()
                .zip(lower.iter().rev())
                .for_each(|(own, term)| *own -= &top * term);
        }
        rest.iter().all(|digit| *digit == BigInt::ZERO)
    }

    /// In a real base, and for a value that a double tells from 0.
    pub fn is_negative(&self, numeral: &Numeral) -> bool {
        let root = self.manifest["base"]["root"][0].as_f64().unwrap();
        let step =
            |sum: f64, digit: &BigInt| sum * root + digit.to_string().parse::<f64>().unwrap();
        !self.is_zero(numeral)
            && numeral.digits.iter().rfold(0.0, step) * root.powi(numeral.lowest) < 0.0
    }

    /// The outputs for each row of inputs.
    pub fn apply(&self, rows: &[Vec<Numeral>]) -> Vec<Vec<Numeral>> {
        let (module, random) =
            (self.manifest["module"].as_str().unwrap(), &mut fastrand::Rng::with_seed(1));
        let (mut text, mut pins) = (String::from("module probe;\n  reg clk = 0;\n"), Vec::new());
        for (kind, ports) in [("reg", &self.inputs), ("wire", &self.outputs)] {
            for port in ports {
                writeln!(
                    text,
                    "  {kind} [{}:0] {};",
                    port.digits() * port.digit_bits() - 1,
                    port.name()
                )
                .unwrap();
                pins.push(format!(".{0}({0})", port.name()));
            }
        }
        let latency = self.manifest["latency"].as_u64().unwrap();
        pins.extend((latency > 0).then(|| ".clk(clk)".into()));
        writeln!(text, "  {module} dut ({});\n  initial begin", pins.join(", ")).unwrap();
        let shown: String =
            self.outputs.iter().map(|port| format!(", \" %h\", {}", port.name())).collect();
        for row in rows {
            for (port, numeral) in self.inputs.iter().zip(row) {
                writeln!(text, "    {} = 'h{:x};", port.name(), port.pack(numeral, random))
                    .unwrap();
            }
            writeln!(
                text,
                "    repeat ({}) #1 clk = ~clk;\n    #1 $display(\"\"{shown});",
                2 * latency
            )
            .unwrap();
        }
        self.folder.write("probe.v", text + "  end\nendmodule\n");
        self.folder.run(&format!("iverilog -o probe probe.v {module}.v")).exits(0);
        let read = |line: &str| {
            self.outputs
                .iter()
                .zip(line.split_whitespace())
                .map(|(port, hex)| port.unpack(hex))
                .collect()
        };
        let results: Vec<_> =
            self.folder.run("vvp -n probe").exits(0).stdout.lines().map(read).collect();
        assert_eq!(results.len(), rows.len());
        results
    }

    /// Some of its digits are at the alphabet's ends.
    pub fn drawn(&self, input: usize, random: &mut fastrand::Rng) -> Numeral {
        let port = &self.inputs[input];
        let [least, most] = port.alphabet().map(|end| i64::try_from(end).unwrap());
        let way = random.u8(..6);
        Numeral::of((0..port.digits()).map(|_| match way {
            0 => most,
            1 => [least, most][random.usize(..2)],
            2 if random.bool() => 0,
            _ => random.i64(least..=most),
        }))
    }
}
