//! A test bench in VHDL. It holds the design to a table of the netlist's own outputs, which the judge has passed.

use super::expr::chain;
use super::{CONTEXT, comments};
use crate::contract::{Codes, Control, Cycle, Interface, Manifest, Port, VhdlRecord, chunks};
use crate::emit::text::wrap;

/// So that a line can be broken.
const LITERAL_DIGITS: usize = 80;

/// A run of a design, from power-up.
pub struct Transcript {
    /// At the width that was run.
    pub interface: Interface,
    pub vectors: u64,
    pub lines: Vec<TranscriptLine>,
}

/// One cycle.
pub struct TranscriptLine {
    pub cycle: Cycle,
    /// `None` where they may be anything.
    pub results: Option<Vec<Codes>>,
    /// A stream's, which hold from its second cycle on.
    pub flags: Codes,
}

/// Where a port lies in the vector `stimulus` or `response`.
struct PortPlace<'a> {
    name: &'a str,
    low: usize,
    bits: usize,
    is_lone: bool,
}

/// The operands and then the controls, and the results and then the flags, each from bit 0 up.
fn places(interface: &Interface) -> [Vec<PortPlace<'_>>; 2] {
    let controls = interface.controls.iter().filter(|&&control| control != Control::Clock);
    let controls: Vec<_> = controls.map(|control| control.name()).collect();
    [(interface.inputs(), &controls[..]), (interface.outputs(), interface.flags())].map(
        |(ports, bits)| {
            let is_fixed = interface.parameter.is_none();
            let ports = ports.iter().map(|port| (&*port.name, port.bits(), is_fixed));
            let mut end = 0;
            let place = |(name, bits, is_fixed)| {
                end += bits;
                PortPlace { name, low: end - bits, bits, is_lone: is_fixed && bits == 1 }
            };
            ports.chain(bits.iter().map(|&name| (name, 1, true))).map(place).collect()
        },
    )
}

/// The design `dut`, between the signals `clk`, `stimulus` and `response`.
pub fn instance(module: &str, interface: &Interface, sets_width: bool) -> String {
    let mut pins = Vec::from_iter(interface.has(Control::Clock).then(|| "clk => clk".to_owned()));
    for (vector, places) in ["stimulus", "response"].into_iter().zip(places(interface)) {
        pins.extend(places.iter().map(|&PortPlace { name, low, bits, is_lone }| match is_lone {
            true => format!("{name} => {vector}({low})"),
            false => format!("{name} => {vector}({} downto {low})", low + bits - 1),
        }));
    }
    let generic = interface.parameter.as_ref().filter(|_| sets_width);
    let generic =
        generic.map(|name| format!("    generic map ({name} => {})\n", interface.width()));
    format!(
        "  dut : entity work.{module}\n{}    port map (\n      {}\n    );\n",
        generic.unwrap_or_default(),
        pins.join(",\n      ")
    )
}

fn port_bits<'a>(ports: &'a [Port], codes: &'a [Codes]) -> impl Iterator<Item = bool> + 'a {
    let codes = ports.iter().zip(codes).flat_map(|(port, codes)| chunks(port).zip(codes));
    codes.flat_map(|(bits, code)| (0..bits).map(move |bit| code >> bit & 1 == 1))
}

/// Of bits that begin with the lowest, filled up with zeros.
fn literal(mut bits: Vec<bool>, length: usize) -> String {
    bits.resize(length, false);
    let digit = |four: &[bool]| four.iter().rfold(0, |high, &bit| high << 1 | u8::from(bit));
    let part = |some: &[bool]| {
        let digits = some.chunks(4).rev().map(|four| format!("{:x}", digit(four)));
        format!("x\"{}\"", digits.collect::<String>())
    };
    chain(bits.chunks(4 * LITERAL_DIGITS).rev().map(part).collect())
}

fn table(
    Transcript { interface, lines, .. }: &Transcript,
    [inputs, outputs]: [usize; 2],
) -> String {
    let mut text = String::new();
    for (number, TranscriptLine { cycle, results, flags }) in (1..).zip(lines) {
        let controls = interface.controls.iter().filter(|&&control| control != Control::Clock);
        let controls = controls.map(|&control| cycle.is_set(control));
        let stimulus = port_bits(interface.inputs(), &cycle.operands).chain(controls).collect();
        let mut response: Vec<_> =
            port_bits(interface.outputs(), results.as_deref().unwrap_or_default()).collect();
        response.resize(interface.outputs().iter().map(Port::bits).sum(), false);
        response.extend(flags.iter().map(|&flag| flag == 1));
        let due = results.is_some();
        let (stimulus, response) = (literal(stimulus, inputs), literal(response, outputs));
        let comma = if number < lines.len() { "," } else { "" };
        wrap(&mut text, "    ", "     ", &format!("({stimulus}, {due}, {response}){comma}"));
    }
    text
}

/// The entity `NAME_tb`.
pub fn bench(manifest: &Manifest, record: &VhdlRecord, transcript: &Transcript) -> String {
    let (Manifest { module, generator, .. }, interface) = (manifest, &transcript.interface);
    let places = places(interface);
    let lengths = places
        .each_ref()
        .map(|places| places.iter().map(|place| place.bits).sum::<usize>().next_multiple_of(4));
    let check = |(index, PortPlace { name, low, bits, .. }): (usize, &PortPlace)| {
        let due = if index < interface.outputs().len() { "CYCLES(k).is_due" } else { "k > 0" };
        format!("      check(k, {due}, \"{name}\", {}, {low});\n", low + bits - 1)
    };
    let checks: String = places[1].iter().enumerate().map(check).collect();
    let sources = [&record.models[..], &record.files].concat().join(" ");
    let header = comments(&[
        format!("A self-checking test bench, written by {generator}. It fails at the first fault."),
        String::new(),
        format!("  $ ghdl -a {sources} {}", record.testbench),
        format!("  $ ghdl --elab-run {module}_tb"),
        String::new(),
        "The table has the bits that the generated netlist gives, each judged by its exact value. A design that is changed to give \
         other numerals of those values fails here; `carryfree sim --simulator ghdl` judges by value alone."
            .into(),
    ]);
    let dut = instance(module, interface, interface.width() != manifest.ports[0].digits);
    let (table, vectors) = (table(transcript, lengths), transcript.vectors);
    let [inputs, outputs] = lengths.map(|bits| bits - 1);
    format!(
        r#"{header}
{CONTEXT}
entity {module}_tb is
end entity {module}_tb;

architecture bench of {module}_tb is
  type cycle_t is record
    stimulus : std_logic_vector({inputs} downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector({outputs} downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
{table}  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector({inputs} downto 0);
  signal response : std_logic_vector({outputs} downto 0);
begin
{dut}
  process
    procedure check(k : natural; is_due : boolean; name : string; high, low : natural) is
    begin
      for place in low to high loop
        assert not is_due or response(place) = CYCLES(k).response(place)
          report "FAIL: bit " & integer'image(place - low) & " of " & name & " is "
            & std_logic'image(response(place)) & " in cycle " & integer'image(k)
          severity failure;
      end loop;
    end procedure;
  begin
    for k in CYCLES'range loop
      stimulus <= CYCLES(k).stimulus;
      wait for 5 ns;
{checks}      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: {vectors} vectors";
    wait;
  end process;
end architecture bench;
"#
    )
}
