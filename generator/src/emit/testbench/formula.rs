//! The checks of a formula, which work it out in two's complement that is wide enough for every value.
//! They use no wide signed product, since Verilator has none.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::bench::Bench;
use crate::contract::Port;
use crate::formula::{Extract, Formula, Operator, WordType};

fn extended(port: &Port) -> String {
    if port.is_signed_word() { format!("$signed({})", port.name) } else { port.name.clone() }
}

/// The statements that set each `value`, of so many bits.
fn evaluation(formula: &Formula, inputs: &[Port], bits: usize) -> String {
    let size = |number: &BigInt| {
        format!("{bits}'h{:x}", WordType { bits, signed: false }.wrapped(&number.abs()))
    };
    let signed = |number: &BigInt| {
        format!("{}{}", if number.is_negative() { "-" } else { "" }, size(number))
    };
    let extracted = |&Extract { input, low, bits }: &Extract| {
        format!("{}[{low} +: {bits}]", inputs[input].name)
    };
    let mut steps = String::new();
    for (id, value) in formula.values.iter().enumerate() {
        let mut set = |text: String| steps += &format!("      value[{id}] = {text};\n");
        match &value.operator {
            Operator::Constant(number) => set(signed(number)),
            Operator::Input(input) => set(extended(&inputs[*input])),
            Operator::Bits(extract) => set(extracted(extract)),
            Operator::Popcount(extract) => set(format!("ones({})", extracted(extract))),
            Operator::Sum(terms, constant) => {
                set(signed(constant));
                for (term, factor) in terms {
                    let times = if factor.magnitude().is_one() {
                        String::new()
                    } else {
                        format!(" * {}", size(factor))
                    };
                    set(format!(
                        "value[{id}] {} value[{term}]{times}",
                        if factor.is_negative() { '-' } else { '+' }
                    ));
                }
            }
            Operator::Product(one, other) => set(format!("value[{one}] * value[{other}]")),
            Operator::Floor(of, places) => set(format!(
                "value[{of}][V-1] ? ~(~value[{of}] >> {places}) : value[{of}] >> {places}"
            )),
            Operator::IsNegative(of) => set(format!("value[{of}][V-1]")),
            Operator::IsNonZero(of) => set(format!("value[{of}] != 0")),
            Operator::Select { condition, yes, no } => {
                set(format!("value[{condition}][0] ? value[{yes}] : value[{no}]"))
            }
            Operator::Wrap(of, WordType { bits, signed: true }) => {
                set(format!("$signed(value[{of}][0 +: {bits}])"))
            }
            Operator::Wrap(of, WordType { bits, .. }) => set(format!("value[{of}][0 +: {bits}]")),
        }
    }
    steps
}

/// `remember` works out the results from the operands, and `check` holds the outputs to them.
pub fn checks(bench: &Bench, formula: &Formula) -> String {
    let (inputs, outputs) = (bench.interface.inputs(), bench.interface.outputs());
    let widths = formula
        .values
        .iter()
        .map(|value| value.range.word().bits)
        .chain(outputs.iter().map(Port::bits));
    let (bits, last) = (widths.max().unwrap_or(0) + 1, formula.values.len() - 1);
    let (mut steps, mut stores, mut comparisons) =
        (evaluation(formula, inputs, bits), String::new(), String::new());
    for (port, output) in outputs.iter().zip(&formula.outputs) {
        let name = &port.name;
        steps += &format!("      wanted_{name}[slot] = value[{}];\n", output.value);
        stores += &format!("  reg [V-1:0] wanted_{name} [0:LATENCY];\n");
        comparisons +=
            &format!("      given = {};\n      compare(wanted_{name}[slot]);\n", extended(port));
    }
    format!(
        r#"  localparam integer V = {bits};  // bits enough for any value
  reg [V-1:0] value [0:{last}];  // each part of the formula
  reg [V-1:0] given;
{stores}
  function integer ones(input [V-1:0] bits);
    integer k;
    begin
      ones = 0;
      for (k = 0; k < V; k = k + 1) ones = ones + bits[k];
    end
  endfunction

  task compare(input [V-1:0] wanted);
    integer k;
    if (given !== wanted) begin
      k = 0;
      while (given[k] === wanted[k]) k = k + 1;
      fail(given[k] === ~wanted[k] ? "a wrong value" : "an X or a Z", k);
    end
  endtask

  task remember(input integer slot);
    begin
{steps}    end
  endtask

  task check(input integer slot);
    begin
{comparisons}    end
  endtask
"#
    )
}
