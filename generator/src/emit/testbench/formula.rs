//! The checks of a formula, which work it out in two's complement that is wide enough for every value.
//! They use no wide signed product, since Verilator has none.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::bench::Bench;
use crate::contract::{Direction, Port};
use crate::formula::{DigitSum, Extract, FormulaCheck, Operator, Subformula, WordType};

/// Operands beyond what the user vouched for are made smaller so many times.
const TRIES: usize = 8;

fn extended(port: &Port) -> String {
    if port.is_signed_word() { format!("$signed({})", port.name) } else { port.name.clone() }
}

/// The statements that set each `value`, of so many bits. `ports` have the names that hold their bits, and
/// `decoders` those of their functions.
fn evaluation(check: &FormulaCheck, ports: &[Port], decoders: &[Port], bits: usize) -> String {
    let size = |number: &BigInt| {
        format!("{bits}'h{:x}", WordType { bits, signed: false }.wrapped(&number.abs()))
    };
    let signed = |number: &BigInt| {
        format!("{}{}", if number.is_negative() { "-" } else { "" }, size(number))
    };
    let extracted =
        |&Extract { input, low, bits }: &Extract| format!("{}[{low} +: {bits}]", ports[input].name);
    let mut steps = String::new();
    for (id, value) in check.values.iter().enumerate() {
        if let Operator::Digits(sum @ DigitSum { input, low, weights, .. }) = &value.operator {
            let (port, decoder, own) =
                (&ports[*input], &decoders[*input].name, format!("value[{id}]"));
            let digit = |index: &str| {
                format!(
                    "digit = digit_{decoder}({}[{1}*{index} +: {1}]);",
                    port.name,
                    port.digit_bits()
                )
            };
            steps += &format!("      {own} = 0;\n");
            if let Some(radix) = sum.radix() {
                let (top, digit, radix) = (low + weights.len() - 1, digit("k"), signed(radix));
                steps += &format!(
                    "      for (k = {top}; k >= {low}; k = k - 1) begin\n        {digit}\n        {own} = {own} * {radix} + digit;\n      end\n"
                );
                continue;
            }
            for (index, weight) in (*low..).zip(weights).filter(|term| !term.1.is_zero()) {
                steps += &format!(
                    "      {} {own} = {own} + digit * {};\n",
                    digit(&index.to_string()),
                    signed(weight)
                );
            }
            continue;
        }
        let mut set = |text: String| steps += &format!("      value[{id}] = {text};\n");
        match &value.operator {
            Operator::Constant(number) => set(signed(number)),
            Operator::Input(input) => set(extended(&ports[*input])),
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
            &Operator::Modulo { value, radix, digits } => set(format!(
                "modulo(value[{value}], {})",
                size(&BigInt::from(radix).pow(digits as u32))
            )),
            Operator::Digits(_)
            | Operator::Numeral(_)
            | Operator::Power(_)
            | Operator::Fit(..)
            | Operator::Total(_) => {
                unreachable!("a check has spelt these out")
            }
        }
    }
    steps
}

const ONES: &str = "
  function integer ones(input [V-1:0] bits);
    integer k;
    begin
      ones = 0;
      for (k = 0; k < V; k = k + 1) ones = ones + bits[k];
    end
  endfunction
";

const MODULO: &str = "
  // By shifts and subtractions, since Verilator divides no wide number. The result is not negative.
  function [V-1:0] modulo(input [V-1:0] number, input [V-1:0] modulus);
    integer k;
    begin
      modulo = number[V-1] ? modulus - 1 : 0;
      for (k = V - 1; k >= 0; k = k - 1) begin
        modulo = modulo << 1 | number[k];
        if (modulo >= modulus) modulo = modulo - modulus;
      end
    end
  endfunction
";

/// Whether the values that were last worked out break what the user vouched for.
pub fn is_beyond(check: &FormulaCheck) -> String {
    let breaches: Vec<_> =
        check.breaches.iter().map(|breach| format!("value[{breach}][0]")).collect();
    if breaches.is_empty() { "0".into() } else { breaches.join(" || ") }
}

/// What `remember` and `check` do about operands beyond what the user vouched for.
fn vouching(bench: &Bench, check: &FormulaCheck) -> [String; 3] {
    if check.breaches.is_empty() {
        return Default::default();
    }
    let is_beyond = is_beyond(check);
    let shrink = |port: &Port| {
        let (name, bits) = (&port.name, port.digit_bits());
        match port.code() {
            Some(code) => format!(
                "        for (k = 0; k <= random[62:32] % {0} / 2; k = k + 1) {name} = {{{bits}'h{1:x}, {name}}} >> {bits};\n",
                port.digits,
                code.zero()
            ),
            None => {
                format!("        {name} = {} >>> random[62:32] % {bits} / 2 + 1;\n", extended(port))
            }
        }
    };
    let shrunk: String = bench
        .interface
        .inputs()
        .iter()
        .map(|port| format!("        roll;\n{}", shrink(port)))
        .collect();
    [
        "  integer skipped = 0;  // vectors beyond what was vouched for\n".into(),
        format!(
            "      evaluate(slot);\n      for (tries = 0; tries < {TRIES} && ({is_beyond}); tries = tries + 1) begin\n{shrunk}        store(slot);\n        evaluate(slot);\n      end\n"
        ),
        format!(
            "      if (skipped > 1000 && checked <= 0) refuse(\"no operands were found within the range of fit\");\n      if ({is_beyond}) skipped = skipped + 1;\n      else\n"
        ),
    ]
}

/// `remember` stores the operands, and `check` holds the outputs to the formula of those.
pub fn checks(bench: &Bench, check: &FormulaCheck) -> String {
    let (ports, outputs) = (&bench.interface.ports, bench.interface.outputs());
    let modulus =
        |value: &Subformula| usize::from(matches!(value.operator, Operator::Modulo { .. }));
    let widths = check.values.iter().map(|value| value.range.word().bits + modulus(value));
    let (bits, last) = (widths.max().unwrap_or(0) + 1, check.values.len() - 1);
    let (mut held, mut registers, mut stores, mut loads, mut comparisons) =
        (ports.clone(), String::new(), String::new(), String::new(), String::new());
    for (port, held) in bench.interface.inputs().iter().zip(&mut held) {
        let (name, top) = (&port.name, port.bits() - 1);
        held.name = format!("held_{name}");
        registers += &format!("  reg [{top}:0] past_{name} [0:LATENCY], held_{name};\n");
        stores += &format!("      past_{name}[slot] = {name};\n");
        loads += &format!("      held_{name} = past_{name}[slot];\n");
    }
    // What the totals were before an item is stored with it, as if it were more operands.
    let totals = check.totals.iter().map(|&total| check.values[total].range.word());
    let totals = totals.enumerate().map(|(index, word)| (format!("total{index}"), word));
    let adds =
        (!check.totals.is_empty()).then(|| ("adds".into(), WordType { bits: 1, signed: false }));
    for (name, word) in adds.into_iter().chain(totals) {
        registers += &format!(
            "  reg [{}:0] {name} = 0, past_{name} [0:LATENCY], held_{name};\n",
            word.bits - 1
        );
        stores += &format!("      past_{name}[slot] = {name};\n");
        loads += &format!("      held_{name} = past_{name}[slot];\n");
        held.push(Port::word(&format!("held_{name}"), Direction::Input, word.bits, word.signed));
    }
    for Port { name, digits, .. } in outputs.iter().filter(|port| port.code().is_some()) {
        comparisons +=
            &format!("        for (k = 0; k < {digits}; k = k + 1) read_result_{name}(k, own);\n");
    }
    for requirement in &check.requirements {
        comparisons += &format!(
            "        compare(value[{}], value[{}]);\n",
            requirement.given, requirement.wanted
        );
    }
    let uses = |is_it: fn(&Operator) -> bool, text| {
        if check.values.iter().any(|value| is_it(&value.operator)) { text } else { "" }
    };
    let (ones, modulo) = (
        uses(|own| matches!(own, Operator::Popcount(_)), ONES),
        uses(|own| matches!(own, Operator::Modulo { .. }), MODULO),
    );
    let (steps, [skipped, retry, unless]) =
        (evaluation(check, &held, ports, bits), vouching(bench, check));
    format!(
        r#"  localparam integer V = {bits};  // bits enough for any value
  reg [V-1:0] value [0:{last}];  // each part of the formula, and of the results
{registers}{skipped}{ones}{modulo}
  task compare(input [V-1:0] given, input [V-1:0] wanted);
    integer k;
    if (given !== wanted) begin
      k = 0;
      while (given[k] === wanted[k]) k = k + 1;
      fail(given[k] === ~wanted[k] ? "a wrong value" : "an X or a Z", k);
    end
  endtask

  task store(input integer slot);
    begin
{stores}    end
  endtask

  task evaluate(input integer slot);
    integer k;
    reg [V-1:0] digit;
    begin
{loads}{steps}    end
  endtask

  task remember(input integer slot);
    integer k, tries;
    begin
      store(slot);
{retry}    end
  endtask

  task check(input integer slot);
    integer k;
    reg signed [W-1:0] own;
    begin
      evaluate(slot);
{unless}      begin
{comparisons}      end
    end
  endtask
"#
    )
}
