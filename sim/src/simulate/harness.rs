//! The Verilog around a design: all inputs in one vector and all outputs in another, which pass
//! through files, one line a cycle.

use carryfree_generator::Port;
use carryfree_generator::internal::{Control, Cycle, Interface, Reading};

use crate::bits::Bits;

/// Verilator gives a port of more than 64 bits one C++ type, whatever its width.
const LEAST_BITS: usize = 96;

pub const HARNESS: &str = "carryfree__harness";
pub const DRIVER: &str = "carryfree__driver";

fn controls(interface: &Interface) -> impl Iterator<Item = Control> {
    interface.controls.iter().copied().filter(|&control| control != Control::Clock)
}

pub fn stimulus_bits(interface: &Interface) -> usize {
    interface.inputs().iter().map(Port::bits).sum::<usize>() + controls(interface).count()
}

pub fn widths(interface: &Interface) -> [usize; 2] {
    [stimulus_bits(interface), interface.outputs().iter().map(Port::bits).sum::<usize>() + 3]
        .map(|bits| bits.max(LEAST_BITS))
}

/// Only a width that the user asked for is set, so a netlist without the parameter runs too.
pub fn harness(module: &str, interface: &Interface, set_width: bool) -> String {
    let mut pins = Vec::new();
    let mut connect = |vector: &str, ports: Vec<(&str, usize)>| {
        ports.into_iter().fold(0, |start, (name, bits)| {
            pins.push(format!("    .{name}({vector}[{start} +: {bits}])"));
            start + bits
        })
    };
    let operands = interface.inputs().iter().map(|port| (&*port.name, port.bits()));
    connect(
        "stimulus",
        operands.chain(controls(interface).map(|control| (control.name(), 1))).collect(),
    );
    let used = connect(
        "results",
        interface.outputs().iter().map(|port| (&*port.name, port.bits())).collect(),
    );
    let flags = interface.flags().iter().enumerate();
    pins.extend(flags.map(|(index, flag)| format!("    .{flag}(results[{}])", used + index)));
    // Without `out_valid`, a stream's results may be anything.
    let shown = match interface.has_handshake() {
        true => format!(
            "{{results[{used} +: 2], results[{}] === 1'b1 ? results[0 +: {used}] : {used}'d0}}",
            used + 1
        ),
        false => "results".into(),
    };
    let top = used + interface.flags().len() - 1;
    pins.extend(interface.has(Control::Clock).then(|| "    .clk(clk)".to_owned()));
    let parameter = interface.parameter.as_ref().filter(|_| set_width);
    let parameter = parameter.map(|name| format!(" #(.{name}({}))", interface.width()));
    let [inputs, outputs] = widths(interface).map(|bits| bits - 1);
    format!(
        "module {HARNESS} (
  input wire clk,
  input wire [{inputs}:0] stimulus,
  output wire [{outputs}:0] response
);
  wire [{top}:0] results;
  assign response[{top}:0] = {shown};
  assign response[{outputs}:{top}+1] = 0;
  {}{} dut (
{}
  );
endmodule
",
        module,
        parameter.unwrap_or_default(),
        pins.join(",\n")
    )
}

/// For Icarus. A response with an X or a Z is written bit by bit, after a `?`.
pub fn driver(interface: &Interface, waves: bool) -> String {
    let [inputs, outputs] = widths(interface).map(|bits| bits - 1);
    let dump = if waves { "$dumpfile(\"waves.vcd\"); $dumpvars(0, harness.dut);" } else { "" };
    format!(
        r#"module {DRIVER};
  reg clk = 0;
  reg [{inputs}:0] stimulus;
  wire [{outputs}:0] response;
  integer from, to;

  {HARNESS} harness (.clk(clk), .stimulus(stimulus), .response(response));

  initial begin
    from = $fopen("stimulus.hex", "r");
    to = $fopen("response.hex", "w");
    {dump}
    while ($fscanf(from, "%h", stimulus) == 1) begin
      #5;
      if (^response === 1'bx) $fdisplay(to, "?%b", response);
      else $fdisplay(to, "%h", response);
      $fflush(to);
      clk = 1;
      #5 clk = 0;
    end
    $fclose(to);
    $finish;
  end
endmodule
"#
    )
}

pub fn stimulus(interface: &Interface, cycles: &[Cycle]) -> String {
    let mut text = String::new();
    for cycle in cycles {
        let mut bits = Bits::default();
        interface
            .inputs()
            .iter()
            .zip(&cycle.operands)
            .for_each(|(port, codes)| bits.push_port(port, codes));
        controls(interface).for_each(|control| bits.push(cycle.is_set(control).into(), 1));
        bits.write_hex(&mut text);
        text.push('\n');
    }
    text
}

/// `None` for a line that was cut short.
pub fn reading(interface: &Interface, line: &str) -> Option<Reading> {
    if let Some(bits) = line.strip_prefix('?') {
        return bits
            .bytes()
            .rev()
            .position(|bit| !matches!(bit, b'0' | b'1'))
            .map(Reading::Unknown);
    }
    let bits = Bits::from_hex(line).filter(|_| 4 * line.len() >= widths(interface)[1])?;
    let mut start = 0;
    let read = |port: &Port| {
        start += port.bits();
        bits.port(port, start - port.bits())
    };
    let mut results: Vec<_> = interface.outputs().iter().map(read).collect();
    results.extend(
        interface.has_handshake().then(|| vec![bits.get(start, 1), bits.get(start + 1, 1)]),
    );
    Some(Reading::Known(results))
}

#[cfg(test)]
mod tests {
    use super::*;
    use carryfree_generator::Op;
    use carryfree_generator::internal::ManifestExt;

    use crate::testing::design;

    #[test]
    fn a_cycle_is_a_line_and_a_short_or_unknown_answer_is_no_result() {
        let interface = design(Op::AddSub).manifest().interface().unwrap();
        let cycle = Cycle { sub: true, ..Cycle::of(vec![vec![1, 3], vec![0, 1]]) };
        assert_eq!(stimulus(&interface, &[cycle]), "14d\n");
        assert!(
            matches!(reading(&interface, &format!("{:024x}", 0x0d)), Some(Reading::Known(z)) if z[0][..3] == [1, 3, 0])
        );
        assert!(matches!(reading(&interface, "?01x10"), Some(Reading::Unknown(2))));
        assert!(reading(&interface, "0d").is_none());
    }
}
