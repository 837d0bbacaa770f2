//! The part of the bench that reads codes, draws legal operands and reports a fault.

use super::bench::{Bench, Vector};
use crate::contract::Direction;
use crate::emit::verilog::decoding;
use crate::numeration::{Code, MAX_TABLE_BITS};

/// Icarus aborts on a very long `$display`.
const SHOWN_BITS: usize = 1024;

pub(super) fn helpers(bench: &Bench) -> String {
    let mut parts = vec![basics(bench)];
    let (mut fills, mut draws) = (String::new(), String::new());
    for signal in &bench.signals {
        if let Some(code) = signal.port.code() {
            parts.push(decoder(bench, signal.name, code));
        }
    }
    for signal in bench.inputs() {
        if let Some(code) = signal.port.code() {
            let (name, size) = (signal.name, 1 << code.bits().min(MAX_TABLE_BITS));
            parts.push(format!(
                "  reg [{}:0] pool_{name} [0:{}];  // legal codes\n  integer pooled_{name};\n",
                code.bits() - 1,
                size - 1
            ));
            fills += &fill(signal.name, code, size);
        }
        draws += &draw(signal);
    }
    parts.push(format!(
        "  task fill_pools;
    integer k;
    reg [127:0] code;
    begin
{fills}    end
  endtask

  // Every other vector has long runs of one digit, which is where a carry would ripple.
  task draw;
    integer k, pick;
    begin
{draws}    end
  endtask
"
    ));
    parts.join("\n")
}

fn basics(bench: &Bench) -> String {
    let show = |signal: &Vector| match (signal.name, signal.copies * signal.port.bits()) {
        (name, ..=SHOWN_BITS) => format!("      $display(\"  {name} = 'h%h\", {name});\n"),
        (name, _) => {
            let part = format!("{name}[{}:0]", SHOWN_BITS - 1);
            format!("      $display(\"  {part} = 'h%h\", {part});\n")
        }
    };
    let shown: String = bench.signals.iter().map(show).collect();
    format!(
        r#"  integer vectors, seed, turn;
  integer checked;  // the vectors whose results were right
  reg [63:0] random;

  // Xorshift, so that every simulator draws the same operands.
  task roll;
    begin
      random = random ^ (random << 13);
      random = random ^ (random >> 7);
      random = random ^ (random << 17);
    end
  endtask

  task fail(input [8*24-1:0] what, input integer position);
    begin
      $display("FAIL: %0s at position %0d; vector %0d, seed %0d", what, position, turn, seed);
{shown}      $fatal(1, "the design is wrong");
    end
  endtask
"#
    )
}

/// `digit_NAME` and `legal_NAME`, and for a result the task `read_result`.
fn decoder(bench: &Bench, name: &str, code: &Code) -> String {
    let (bits, alphabet) = (code.bits(), code.alphabet());
    let body = decoding(&format!("digit_{name}"), code, bench.arithmetic);
    let (top, body) = (bits - 1, body.join("\n      "));
    let (low, high) = (bench.number(alphabet.low()), bench.number(alphabet.high()));
    let mut text = format!(
        "  function signed [W-1:0] digit_{name}(input [{top}:0] code);
    begin
      {body}
    end
  endfunction

  function legal_{name}(input signed [W-1:0] digit);
    legal_{name} = digit >= {low} && digit <= {high};
  endfunction
"
    );
    let is_result = |s: &Vector| s.name == name && s.port.direction == Direction::Output;
    if bench.signals.iter().any(is_result) {
        let own = bench.own(name);
        text += &format!(
            r#"
  task read_result{own}(input integer position, output signed [W-1:0] digit);
    reg [{top}:0] code;
    begin
      code = {name}[{bits}*position +: {bits}];
      digit = digit_{name}(code);
      if ((^code) !== 1'b0 && (^code) !== 1'b1) fail("an X or a Z", position);
      if (!legal_{name}(digit)) fail("an illegal code", position);
    end
  endtask
"#
        );
    }
    text
}

/// A narrow digit's pool has every legal code. A wide one's has random ones and the extremes.
fn fill(name: &str, code: &Code, size: usize) -> String {
    let mut choose = String::from("        code = k;\n");
    if code.bits() > MAX_TABLE_BITS {
        choose =
            "        roll; code[63:0] = random;\n        roll; code[127:64] = random;\n".into();
        let (low, high) = (code.alphabet().low(), code.alphabet().high());
        let corners = [low, low + 1, -1, 0, 1, high - 1, high].map(|digit| code.encode(digit));
        for (index, corner) in corners.into_iter().flatten().enumerate() {
            choose += &format!("        if (k % 16 == {index}) code = 128'h{corner:x};\n");
        }
    }
    format!(
        "      pooled_{name} = 0;
      for (k = 0; k < {size}; k = k + 1) begin
{choose}        if (legal_{name}(digit_{name}(code))) begin
          pool_{name}[pooled_{name}] = code;
          pooled_{name} = pooled_{name} + 1;
        end
      end
"
    )
}

fn draw(&Vector { name, port, copies }: &Vector) -> String {
    let (count, pick, store) = match (port.code(), port.digit_bits()) {
        (Some(_), bits) => (
            copies * port.digits,
            format!("random[62:32] % pooled_{name}"),
            format!("next_{name}[{bits}*k +: {bits}] = pool_{name}[pick]"),
        ),
        (None, bits) => (bits, "random[32]".to_owned(), format!("next_{name}[k] = pick[0]")),
    };
    format!(
        "      for (k = 0; k < {count}; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = {pick};
        {store};
      end
      {name} = next_{name};
"
    )
}
