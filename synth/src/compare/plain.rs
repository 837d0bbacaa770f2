//! A formula in plain Verilog, as an engineer would hand it to a synthesis tool: each sum of products is
//! one expression, so that the tool may merge it into one tree.

use carryfree_generator::internal::{
    Control, Extract, Formula, Interface, Operator, ValueId, WordType,
};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::shell::{self, declared, word_of};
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

pub fn literal(number: &BigInt, signed: bool) -> String {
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
        formula.totals.iter().for_each(|total| readers[total.addend].push(None));
        let is_inline = |id: ValueId| {
            matches!(
                (&values[id].operator, &readers[id][..]),
                (Operator::Product(..), [Some(Operator::Sum(..))])
            )
        };
        let is_inline = (0..values.len()).map(is_inline).collect();
        Self { formula, stem: shell::stem(formula), is_inline }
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
            Operator::Constant(_) | Operator::Input(_) | Operator::Total(_) => return None,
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
            | Operator::Modulo { .. }
            | Operator::Fit(..) => unreachable!("a formula with numerals has no plain form"),
        })
    }
}

/// It has the design's ports and timing. One register stands before the totals if it can, and the others
/// all follow the logic, since no open flow would move them.
pub fn plain(interface: &Interface, formula: &Formula) -> Block {
    let (writer, core, mut text) = (PlainWriter::new(formula), interface.core(), String::new());
    let stem = &writer.stem;
    let reads_only_totals = !formula.totals.is_empty() && formula.check_packets().is_ok();
    let before = u32::from(reads_only_totals && core.latency > 1);
    let mut control = |control: Control, stages: u32| {
        let name = format!("{stem}_{control}");
        let is_there = core.has(control) && !formula.totals.is_empty();
        is_there.then(|| shell::delayed(&mut text, &core, "", &name, control.name(), stages))
    };
    let [reset, enable, clear] = [Control::Reset, Control::Enable, Control::Clear]
        .map(|own| control(own, before).unwrap_or("1'b0".into()));
    let shows = control(Control::InLast, core.latency.saturating_sub(1));
    for (id, value) in formula.values.iter().enumerate() {
        let (name, word) = (format!("{stem}{id}"), declared(writer.word(id)));
        if let Operator::Total(index) = value.operator {
            let addend = formula.totals[index].addend;
            let (own, signed) = (declared(writer.word(addend)), writer.word(addend).signed);
            let addend = writer.operand(addend, signed);
            let x = shell::delayed(&mut text, &core, &own, &format!("{name}_x"), &addend, before);
            text += &format!(
                "  wire {word}{name}_addend = {x};
  reg {word}{name}_total;
  wire {word}{name} = {reset} ? 1'b0 : !{enable} ? {name}_total
    : {clear} ? {name}_addend : {name}_total + {name}_addend;
  always @(posedge clk) {name}_total <= {name};
"
            );
        }
        text.extend(writer.expression(id).map(|value| format!("  wire {word}{name} = {value};\n")));
    }
    for (index, output) in formula.outputs.iter().enumerate() {
        let (name, word) = (format!("{stem}_out{index}"), declared(word_of(output)));
        let value = writer.operand(output.value, writer.is_signed(output.value));
        let stages = core.latency - before - u32::from(shows.is_some());
        let mut value = shell::delayed(&mut text, &core, &word, &name, &value, stages);
        if let Some(shows) = &shows {
            text += &format!(
                "  reg {word}{name};\n  always @(posedge clk) if ({shows}) {name} <= {value};\n"
            );
            value = name;
        }
        text += &format!("  assign {} = {value};\n", output.name);
    }
    shell::block(TOP, "plain.v", interface, &text)
}
