//! What the harness and its driver are to a Verilog design, in VHDL-2008 for GHDL.

use carryfree_generator::Port;
use carryfree_generator::internal::{Interface, vhdl_instance};

use super::harness;

/// No module's name ends so.
pub const ENTITY: &str = "carryfree_driver_tb";

pub fn driver(module: &str, interface: &Interface, set_width: bool) -> String {
    let inputs = harness::stimulus_bits(interface).next_multiple_of(4) - 1;
    let outputs = harness::widths(interface)[1].next_multiple_of(4) - 1;
    let results: usize = interface.outputs().iter().map(Port::bits).sum();
    let used = results + interface.flags().len() - 1;
    // Without `out_valid`, a stream's results may be anything.
    let mask = match interface.has_handshake() {
        true => format!(
            "      if shown({used}) /= '1' then\n        shown({} downto 0) := (others => '0');\n      end if;\n",
            results - 1
        ),
        false => String::new(),
    };
    format!(
        r#"library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity {ENTITY} is
end entity;

architecture driver of {ENTITY} is
  signal clk : std_logic := '0';
  signal stimulus : std_logic_vector({inputs} downto 0);
  signal response : std_logic_vector({used} downto 0);
begin
{}
  process
    file stimuli : text open read_mode is "stimulus.hex";
    file responses : text open write_mode is "response.hex";
    variable given, answer : line;
    variable bits : std_logic_vector({inputs} downto 0);
    variable shown : std_logic_vector({outputs} downto 0) := (others => '0');
  begin
    while not endfile(stimuli) loop
      readline(stimuli, given);
      hread(given, bits);
      stimulus <= bits;
      wait for 5 ns;
      shown(response'range) := to_x01(response);
{mask}      if is_x(shown) then
        write(answer, "?" & to_string(shown));
      else
        write(answer, to_hstring(shown));
      end if;
      writeline(responses, answer);
      flush(responses);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    wait;
  end process;
end architecture;
"#,
        vhdl_instance(module, interface, set_width)
    )
}
