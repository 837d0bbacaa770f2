-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a golden_sign.vhd tb/golden_sign_tb.vhd
--   $ ghdl --elab-run golden_sign_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity golden_sign_tb is
end entity golden_sign_tb;

architecture bench of golden_sign_tb is
  type cycle_t is record
    stimulus : std_logic_vector(15 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(3 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"aaaa", true, x"0"),
    (x"0414", true, x"1"),
    (x"9999", true, x"0"),
    (x"2020", true, x"0"),
    (x"6666", true, x"1"),
    (x"8901", true, x"0"),
    (x"5555", true, x"1"),
    (x"8264", true, x"0"),
    (x"aaaa", true, x"0"),
    (x"9510", true, x"1"),
    (x"9999", true, x"0"),
    (x"1144", true, x"1"),
    (x"6666", true, x"1"),
    (x"9400", true, x"2"),
    (x"5555", true, x"1"),
    (x"801a", true, x"0"),
    (x"aaaa", true, x"0"),
    (x"0000", true, x"2"),
    (x"9999", true, x"0"),
    (x"0665", true, x"1"),
    (x"6666", true, x"1"),
    (x"1528", true, x"1"),
    (x"5555", true, x"1"),
    (x"6588", true, x"1"),
    (x"aaaa", true, x"0"),
    (x"aa18", true, x"0"),
    (x"9999", true, x"0"),
    (x"1820", true, x"1"),
    (x"6666", true, x"1"),
    (x"6800", true, x"2"),
    (x"5555", true, x"1"),
    (x"1111", true, x"1"),
    (x"6896", true, x"0"),
    (x"6666", true, x"1"),
    (x"9425", true, x"2"),
    (x"9400", true, x"2"),
    (x"aaa8", true, x"0"),
    (x"2228", true, x"0"),
    (x"2245", true, x"0"),
    (x"5aa8", true, x"1"),
    (x"620a", true, x"1"),
    (x"0250", true, x"2"),
    (x"0000", true, x"2"),
    (x"2458", true, x"0"),
    (x"6611", true, x"1"),
    (x"5169", true, x"1"),
    (x"5558", true, x"1"),
    (x"6818", true, x"1"),
    (x"1a00", true, x"2"),
    (x"0250", true, x"2"),
    (x"9494", true, x"2"),
    (x"aaa9", true, x"0"),
    (x"1140", true, x"1"),
    (x"9400", true, x"2"),
    (x"5888", true, x"1"),
    (x"6280", true, x"2"),
    (x"5556", true, x"1"),
    (x"6800", true, x"2"),
    (x"5664", true, x"1"),
    (x"18a2", true, x"0"),
    (x"188a", true, x"2"),
    (x"9400", true, x"2"),
    (x"1a00", true, x"2"),
    (x"188a", true, x"2"),
    (x"6800", true, x"2"),
    (x"a544", true, x"0"),
    (x"6004", true, x"1"),
    (x"6089", true, x"1"),
    (x"2912", true, x"0"),
    (x"4686", true, x"1"),
    (x"886a", true, x"0"),
    (x"a981", true, x"0"),
    (x"aaaa", true, x"0"),
    (x"9400", true, x"2"),
    (x"6800", true, x"2"),
    (x"a842", true, x"0"),
    (x"2a61", true, x"0"),
    (x"0094", true, x"2"),
    (x"6868", true, x"2"),
    (x"18a2", true, x"0"),
    (x"188a", true, x"2"),
    (x"6800", true, x"2"),
    (x"1115", true, x"1"),
    (x"9400", true, x"2"),
    (x"9a9a", true, x"0"),
    (x"19a5", true, x"1"),
    (x"1469", true, x"1"),
    (x"5956", true, x"1"),
    (x"05a5", true, x"1"),
    (x"5404", true, x"1"),
    (x"aaa1", true, x"0"),
    (x"6aa5", true, x"0"),
    (x"622a", true, x"0"),
    (x"aaaa", true, x"0"),
    (x"6512", true, x"1"),
    (x"8591", true, x"0"),
    (x"2a80", true, x"0"),
    (x"4699", true, x"1"),
    (x"9400", true, x"2"),
    (x"1012", true, x"1"),
    (x"a990", true, x"0"),
    (x"69a1", true, x"1"),
    (x"2496", true, x"0"),
    (x"5849", true, x"1"),
    (x"6228", true, x"2"),
    (x"2500", true, x"2"),
    (x"6222", true, x"1"),
    (x"4622", true, x"1"),
    (x"0916", true, x"0"),
    (x"4884", true, x"1"),
    (x"a955", true, x"0"),
    (x"69a2", true, x"0"),
    (x"9400", true, x"2"),
    (x"6800", true, x"2"),
    (x"5925", true, x"1"),
    (x"6228", true, x"2"),
    (x"8905", true, x"0"),
    (x"9100", true, x"0"),
    (x"40a5", true, x"1"),
    (x"1466", true, x"1"),
    (x"260a", true, x"0"),
    (x"0808", true, x"0"),
    (x"0025", true, x"2"),
    (x"0450", true, x"1"),
    (x"2500", true, x"2"),
    (x"9169", true, x"0"),
    (x"2500", true, x"2"),
    (x"4059", true, x"1"),
    (x"a90a", true, x"0"),
    (x"0000", true, x"2"),
    (x"9400", true, x"2"),
    (x"8406", true, x"0"),
    (x"5555", true, x"1"),
    (x"2444", true, x"0"),
    (x"0000", true, x"2"),
    (x"0001", true, x"1"),
    (x"1a00", true, x"2"),
    (x"2646", true, x"0"),
    (x"a512", true, x"0"),
    (x"1111", true, x"1"),
    (x"0941", true, x"1"),
    (x"6610", true, x"1"),
    (x"9164", true, x"0"),
    (x"2445", true, x"2"),
    (x"1101", true, x"1"),
    (x"9114", true, x"2"),
    (x"aaa8", true, x"0"),
    (x"9400", true, x"2"),
    (x"0094", true, x"2"),
    (x"8088", true, x"0"),
    (x"1111", true, x"1"),
    (x"0000", true, x"2"),
    (x"9115", true, x"1"),
    (x"0008", true, x"0"),
    (x"6a60", true, x"0"),
    (x"6092", true, x"1"),
    (x"aa5a", true, x"0"),
    (x"01a0", true, x"2"),
    (x"9999", true, x"0"),
    (x"1252", true, x"1"),
    (x"9666", true, x"0"),
    (x"48a0", true, x"1"),
    (x"0940", true, x"2"),
    (x"2412", true, x"0"),
    (x"4a11", true, x"1"),
    (x"8952", true, x"0"),
    (x"5556", true, x"1"),
    (x"0680", true, x"2"),
    (x"aaa8", true, x"0"),
    (x"0680", true, x"2"),
    (x"8058", true, x"0"),
    (x"0040", true, x"1"),
    (x"0940", true, x"2"),
    (x"0125", true, x"1"),
    (x"0008", true, x"0"),
    (x"9400", true, x"2"),
    (x"602a", true, x"1"),
    (x"6800", true, x"2"),
    (x"8224", true, x"0"),
    (x"5444", true, x"1"),
    (x"58a0", true, x"1"),
    (x"6892", true, x"0"),
    (x"5661", true, x"1"),
    (x"8814", true, x"0"),
    (x"69a0", true, x"2"),
    (x"9621", true, x"0"),
    (x"0001", true, x"1"),
    (x"5466", true, x"1"),
    (x"450a", true, x"1"),
    (x"4556", true, x"1"),
    (x"6420", true, x"1"),
    (x"2222", true, x"0"),
    (x"0000", true, x"2"),
    (x"4aa4", true, x"1"),
    (x"5555", true, x"1"),
    (x"6800", true, x"2"),
    (x"0a99", true, x"0"),
    (x"2500", true, x"2"),
    (x"1950", true, x"1"),
    (x"2444", true, x"0")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(15 downto 0);
  signal response : std_logic_vector(3 downto 0);
begin
  dut : entity work.golden_sign
    port map (
      x => stimulus(15 downto 0),
      negative => response(0),
      zero => response(1)
    );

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
      check(k, CYCLES(k).is_due, "negative", 0, 0);
      check(k, CYCLES(k).is_due, "zero", 1, 1);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
