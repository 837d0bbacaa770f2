//! A formula in plain Verilog, as an engineer would hand it to a synthesis tool: each sum of products is
//! one expression, so that the tool may merge it into one tree.

use carryfree_generator::internal::{
    Control, Extract, Formula, FormulaPort, Interface, Operator, ValueId, WordType,
};
use carryfree_tools::Source;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::block::Block;

pub const PLAIN: &str = "plain Verilog";
const TOP: &str = "carryfree__plain";
/// A longer line overflows some tools' scanners.
const TERMS_A_LINE: usize = 8;

struct PlainWriter<'a> {
    formula: &'a Formula,
    /// What begins each wire's name, and no port's.
    stem: String,
    /// Whether each value stands inside the one expression that reads it.
    is_inline: Vec<bool>,
}

fn declared(word: WordType) -> String {
    let range = if word.bits > 1 { format!("[{}:0] ", word.bits - 1) } else { String::new() };
    format!("{}{range}", if word.signed { "signed " } else { "" })
}

fn word_of(port: &FormulaPort) -> WordType {
    WordType { bits: port.kind.bits(), signed: port.kind.is_signed() }
}

fn literal(number: &BigInt, signed: bool) -> String {
    let (minus, base) =
        (if number.is_negative() { "-" } else { "" }, if signed { "sh" } else { "h" });
    format!("{minus}{}'{base}{:x}", number.bits().max(1) + u64::from(signed), number.abs())
}

impl<'a> PlainWriter<'a> {
    fn new(formula: &'a Formula) -> Self {
        let (values, mut readers) = (&formula.values, vec![Vec::new(); formula.values.len()]);
        for value in values {
            value
                .operator
                .operands()
                .into_iter()
                .for_each(|operand| readers[operand].push(Some(&value.operator)));
        }
        formula.outputs.iter().for_each(|output| readers[output.value].push(None));
        let is_inline = |id: ValueId| {
            matches!(
                (&values[id].operator, &readers[id][..]),
                (Operator::Product(..), [Some(Operator::Sum(..))])
            )
        };
        let ports = || formula.inputs.iter().chain(&formula.outputs);
        let stem = (1..)
            .map(|count| "v".repeat(count))
            .find(|stem| !ports().any(|port| port.name.starts_with(stem)))
            .expect("names are short");
        Self { formula, stem, is_inline: (0..values.len()).map(is_inline).collect() }
    }

    fn word(&self, id: ValueId) -> WordType {
        self.formula.values[id].range.word()
    }

    fn is_signed(&self, id: ValueId) -> bool {
        self.word(id).signed
            || self.is_inline[id]
                && self.formula.values[id]
                    .operator
                    .operands()
                    .into_iter()
                    .any(|operand| self.is_signed(operand))
    }

    /// In an expression that is signed or not. One unsigned operand would make all of it unsigned.
    fn operand(&self, id: ValueId, signed: bool) -> String {
        let name = match &self.formula.values[id].operator {
            &Operator::Product(one, other) if self.is_inline[id] => {
                return format!("{} * {}", self.operand(one, signed), self.operand(other, signed));
            }
            Operator::Constant(number) => return literal(number, signed),
            Operator::Input(input) => self.formula.inputs[*input].name.clone(),
            _ => format!("{}{id}", self.stem),
        };
        if signed && !self.word(id).signed { format!("$signed({{1'b0, {name}}})") } else { name }
    }

    /// The two sides that a value is the difference of, if it is that simple.
    fn sides(&self, id: ValueId) -> [String; 2] {
        let is_minus_one = |factor: &BigInt| (-factor).is_one();
        let both = |one: ValueId, other: ValueId| {
            [one, other]
                .map(|side| self.operand(side, self.is_signed(one) || self.is_signed(other)))
        };
        match &self.formula.values[id].operator {
            Operator::Sum(terms, constant) if !terms.iter().any(|term| self.is_inline[term.0]) => {
                match &terms[..] {
                    [(one, plus), (other, minus)] | [(other, minus), (one, plus)]
                        if plus.is_one() && is_minus_one(minus) && constant.is_zero() =>
                    {
                        return both(*one, *other);
                    }
                    [(only, factor)] if factor.is_one() => {
                        return [self.operand(*only, true), literal(&-constant, true)];
                    }
                    [(only, factor)] if is_minus_one(factor) => {
                        return [literal(constant, true), self.operand(*only, true)];
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        [self.operand(id, true), "1'sb0".into()]
    }

    fn bits(&self, &Extract { input, low, bits }: &Extract) -> String {
        let port = &self.formula.inputs[input];
        if port.kind.bits() == 1 {
            format!("{{{}}}", port.name)
        } else {
            format!("{}[{}:{low}]", port.name, low + bits - 1)
        }
    }

    /// `None` for a value that needs no wire.
    fn expression(&self, id: ValueId) -> Option<String> {
        let operator = &self.formula.values[id].operator;
        let signed = operator.operands().into_iter().any(|operand| self.is_signed(operand));
        let sum = |terms: Vec<String>| {
            terms
                .chunks(TERMS_A_LINE)
                .map(|line| line.join(" "))
                .collect::<Vec<_>>()
                .join("\n    ")
                .trim_start_matches("+ ")
                .to_owned()
        };
        Some(match operator {
            Operator::Constant(_) | Operator::Input(_) => return None,
            Operator::Product(..) if self.is_inline[id] => return None,
            Operator::Bits(extract) => self.bits(extract),
            Operator::Popcount(extract) => sum((extract.low..)
                .take(extract.bits)
                .map(|low| format!("+ {}", self.bits(&Extract { low, bits: 1, ..*extract })))
                .collect()),
            Operator::Sum(terms, constant) => {
                let sign = |number: &BigInt| if number.is_negative() { '-' } else { '+' };
                let term = |(term, factor): &(ValueId, BigInt)| {
                    let times = if factor.abs().is_one() {
                        String::new()
                    } else {
                        format!("{} * ", literal(&factor.abs(), signed))
                    };
                    format!("{} {times}{}", sign(factor), self.operand(*term, signed))
                };
                let constant = (!constant.is_zero())
                    .then(|| format!("{} {}", sign(constant), literal(&constant.abs(), signed)));
                let (products, others): (Vec<_>, Vec<_>) =
                    terms.iter().partition(|term| self.is_inline[term.0]);
                sum(products.into_iter().chain(others).map(term).chain(constant).collect())
            }
            &Operator::Product(one, other) => {
                format!("{} * {}", self.operand(one, signed), self.operand(other, signed))
            }
            &Operator::Floor(of, places) => format!("{} >>> {places}", self.operand(of, signed)),
            &Operator::IsNegative(of) => self.sides(of).join(" < "),
            &Operator::IsNonZero(of) => self.sides(of).join(" != "),
            &Operator::Select { condition, yes, no } => format!(
                "{} ? {} : {}",
                self.operand(condition, false),
                self.operand(yes, signed),
                self.operand(no, signed)
            ),
            &Operator::Wrap(of, _) => self.operand(of, signed),
            Operator::Digits(_)
            | Operator::Numeral(_)
            | Operator::Power(_)
            | Operator::Total(_)
            | Operator::Modulo { .. }
            | Operator::Fit(..) => unreachable!("a formula with numerals has no plain form"),
        })
    }
}

/// It has the design's ports. Its registers all follow the logic, since no open flow would move them.
pub fn plain(design: &Block, interface: &Interface, formula: &Formula) -> Block {
    let writer = PlainWriter::new(formula);
    let mut ports: Vec<_> =
        interface.controls.iter().map(|control| format!("input wire {control}")).collect();
    for (direction, side) in [("input", &formula.inputs), ("output", &formula.outputs)] {
        ports.extend(
            side.iter()
                .map(|port| format!("{direction} wire {}{}", declared(word_of(port)), port.name)),
        );
    }
    let mut text = format!("module {TOP} (\n  {}\n);\n", ports.join(",\n  "));
    for id in 0..formula.values.len() {
        text.extend(writer.expression(id).map(|value| {
            format!("  wire {}{}{id} = {value};\n", declared(writer.word(id)), writer.stem)
        }));
    }
    let enable = if interface.has(Control::Enable) { "if (en) " } else { "" };
    for (index, output) in formula.outputs.iter().enumerate() {
        let mut value = writer.operand(output.value, writer.is_signed(output.value));
        for stage in 1..=interface.latency {
            let register = format!("{}_out{index}_{stage}", writer.stem);
            text += &format!(
                "  reg {}{register};\n  always @(posedge clk) {enable}{register} <= {value};\n",
                declared(word_of(output))
            );
            value = register;
        }
        text += &format!("  assign {} = {value};\n", output.name);
    }
    let source = Source { name: "plain.v".into(), text: text + "endmodule\n" };
    Block { top: TOP.into(), sources: vec![source], manifest: None, ..design.clone() }
}
