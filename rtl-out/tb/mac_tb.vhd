-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a mac.vhd tb/mac_tb.vhd
--   $ ghdl --elab-run mac_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity mac_tb is
end entity mac_tb;

architecture bench of mac_tb is
  type cycle_t is record
    stimulus : std_logic_vector(63 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(35 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"0000000000000000", true, x"000000000"),
    (x"59bad1da41b971b2", true, x"076eb2d7c"),
    (x"ffffffffffffffff", true, x"000000000"),
    (x"48a6b26b4f4e0d96", true, x"04cdc201f"),
    (x"7fffffff7fff7fff", true, x"0bfff0000"),
    (x"093de42e07fede5d", true, x"008310f74"),
    (x"8000000080008000", true, x"1c0000000"),
    (x"000000000000be06", true, x"000000000"),
    (x"0000000100010001", true, x"000000002"),
    (x"91c28efc246fb178", true, x"186956204"),
    (x"fffffffefffefffe", true, x"000000002"),
    (x"ffffd533d533d532", true, x"00727e829"),
    (x"00000000ffff0000", true, x"000000000"),
    (x"a068253b50b44993", true, x"1b799d097"),
    (x"ffffffff7fffffff", true, x"1ffff8000"),
    (x"0000200002010001", true, x"000002201"),
    (x"7fffffff80007fff", true, x"040007fff"),
    (x"07fe70007ff82001", true, x"017fdeff8"),
    (x"8000000000018000", true, x"17fff8000"),
    (x"ffc03fa00000f000", true, x"1ffc03fa0"),
    (x"00000001fffe0001", true, x"1ffffffff"),
    (x"0cc4ce8dc9880000", true, x"00cc4ce8d"),
    (x"fffffffe0000fffe", true, x"1fffffffe"),
    (x"fd0fff00f000ffff", true, x"1fd100f00"),
    (x"000000007fff0000", true, x"000000000"),
    (x"eb97e65a1fe0a660", true, x"1e06f1a5a"),
    (x"ffffffff8000ffff", true, x"000007fff"),
    (x"6598564e8000ffff", true, x"06598d64e"),
    (x"7fffffff00017fff", true, x"080007ffe"),
    (x"01e6ac19eb7ceb7c", true, x"0038b9029"),
    (x"80000000fffe8000", true, x"180010000"),
    (x"fe40003f01ff0c01", true, x"1fe57f63e"),
    (x"0000000100000001", true, x"000000001"),
    (x"0a4740b3008cfffe", true, x"00a473f9b"),
    (x"fffffffefffffffe", true, x"000000000"),
    (x"0003c7ff001ffc7f", true, x"000035b60"),
    (x"0000000080000000", true, x"000000000"),
    (x"000047ae47ae47ae", true, x"0141241f2"),
    (x"ffffffff0001ffff", true, x"1fffffffe"),
    (x"ffdff003c170ffaf", true, x"1fff3bb93"),
    (x"7ffffffffffe7fff", true, x"07fff0001"),
    (x"000000008000ffff", true, x"000008000"),
    (x"8000000000008000", true, x"180000000"),
    (x"ffff8b718b718b71", true, x"035117352"),
    (x"00000001ffff0001", true, x"000000000"),
    (x"f2e1d05ad25383fe", true, x"00901f7b4"),
    (x"fffffffe7ffffffe", true, x"1ffff0000"),
    (x"0000ff063086ff06", true, x"1ffd19c2a"),
    (x"0000000000010000", true, x"000000000"),
    (x"ffffda2fca2fda2f", true, x"007f2fed0"),
    (x"fffffffffffeffff", true, x"000000001"),
    (x"0000000600a5000d", true, x"000000867"),
    (x"7fffffff00007fff", true, x"07fffffff"),
    (x"0000e61ae61ae61a", true, x"0029fa0be"),
    (x"80000000ffff8000", true, x"180008000"),
    (x"00001d90ff5cffbf", true, x"000004734"),
    (x"000000017fff0001", true, x"000008000"),
    (x"79c3caf103148a61", true, x"07859bd85"),
    (x"fffffffe8000fffe", true, x"00000fffe"),
    (x"0000fe00fe000002", true, x"00000fa00"),
    (x"00000000fffe0000", true, x"000000000"),
    (x"58cf72e197c78795", true, x"089d5bab4"),
    (x"ffffffff0000ffff", true, x"1ffffffff"),
    (x"807533809e771e57", true, x"174e5fff1"),
    (x"7fffffffffff7fff", true, x"07fff8000"),
    (x"8000000100110001", true, x"180000012"),
    (x"800000007fff8000", true, x"140008000"),
    (x"00000000fffffdfe", true, x"000000202"),
    (x"0000000180000001", true, x"1ffff8001"),
    (x"ff803ef40001a000", true, x"1ff7fdef4"),
    (x"fffffffe0001fffe", true, x"1fffffffc"),
    (x"ffff050bfe110348", true, x"1fff8acd3"),
    (x"fff7ffffffff0000", true, x"1fff7ffff"),
    (x"f87f0003ff91f800", true, x"1f8827803"),
    (x"9d9967b39b34a080", true, x"1c33381b3"),
    (x"c88ce8ce7d9443fb", true, x"1e9e5c4ea"),
    (x"9465f56910761b6e", true, x"196297a1d"),
    (x"405335819a1e28af", true, x"030224003"),
    (x"00006ea08001fffe", true, x"000016e9e"),
    (x"19804fb54000fffe", true, x"0197fcfb5"),
    (x"2b2fd5115b6915aa", true, x"032ec25cb"),
    (x"14d4700a68394a08", true, x"032f82bd2"),
    (x"8c421a6591e533ce", true, x"175fa1fab"),
    (x"00004cf94cfb4cfb", true, x"017264b12"),
    (x"0d9286baf7557af1", true, x"00968dfbf"),
    (x"e01c100000010001", true, x"1e01c1001"),
    (x"01ff00000001007e", true, x"001ff007e"),
    (x"00002e082e08ffe3", true, x"1fffaf720"),
    (x"00003ffcc0010001", true, x"1fffffffd"),
    (x"3fff8271004bac3d", true, x"03fe6f850"),
    (x"fffff004ff010000", true, x"1fffff004"),
    (x"0000a4d1b4d1b4d1", true, x"016153772"),
    (x"00002cc12cc12cc1", true, x"007d31642"),
    (x"ffff800080003cc0", true, x"1e19f8000"),
    (x"000000018000ffff", true, x"000008001"),
    (x"3bb500f2272a20ed", true, x"040be82d4"),
    (x"fffffffe0000ffff", true, x"1fffffffe"),
    (x"fffffffe00080000", true, x"1fffffffe"),
    (x"ee878c698d9fffe8", true, x"1ee924581"),
    (x"9ac840812dae5b99", true, x"1ab20677f"),
    (x"ffffef07fffffdff", true, x"1fffff108"),
    (x"c03ffff90e01ff40", true, x"1c0357f39"),
    (x"7f117c10b63f53f6", true, x"066e1099a"),
    (x"ffffce90ce90ce90", true, x"0098bdf90"),
    (x"f9045b6ae7425a46", true, x"1f04acb76"),
    (x"bb392298cebd6d67", true, x"1a62bc9a3"),
    (x"1fffc020ffc0003f", true, x"01fffb060"),
    (x"00002ecc2ecc2ecc", true, x"0088e215c"),
    (x"00000440f3fa004c", true, x"1fffc7278"),
    (x"ffff0fdf00001000", true, x"1ffff0fdf"),
    (x"f7ffffff7fff7fff", true, x"037ff0000"),
    (x"00005260fffb47e6", true, x"1fffeeae2"),
    (x"0000c49fc49fd49f", true, x"00a108f60"),
    (x"fffffefffffe0001", true, x"1fffffefd"),
    (x"ffff571c6c561571", true, x"009123712"),
    (x"00001ddd1ddd1ddd", true, x"0037beea6"),
    (x"143a24f796dbf36f", true, x"019636eec"),
    (x"fffff65024b18000", true, x"1eda77650"),
    (x"77d5d61416f86044", true, x"08078eff4"),
    (x"d12a758434496b94", true, x"1e72332b8"),
    (x"03fbffffe300ffff", true, x"003fc1cff"),
    (x"5f5911002644690d", true, x"06f0ce674"),
    (x"87c3fff0803cfe07", true, x"188c00994"),
    (x"fffffffe7fff0401", true, x"002007bfd"),
    (x"0ace0355ff4f0199", true, x"00acce88c"),
    (x"3fafdbdf9e23e7b2", true, x"048fa6535"),
    (x"800000000000c4da", true, x"180000000"),
    (x"fffffdfffdfffffe", true, x"000000201"),
    (x"ffffffffed86ffff", true, x"000001279"),
    (x"a0faa99353975ba5", true, x"1bee736e6"),
    (x"ffff37fdffc5fffa", true, x"1ffff395f"),
    (x"80000000fffe8000", true, x"180010000"),
    (x"ffdff174fffcff75", true, x"1ffdff3a0"),
    (x"ffffbc28bc28bc28", true, x"011fa8268"),
    (x"fffffffffffa0808", true, x"1ffffcfcf"),
    (x"ffffdffe10015fff", true, x"006002ffd"),
    (x"9d87dfec6d62239f", true, x"1acc035ca"),
    (x"0000360736073607", true, x"00b672a38"),
    (x"00009c9a9c9a9c9a", true, x"02698a93e"),
    (x"fffffefe0005ffff", true, x"1fffffef9"),
    (x"e7799dad620735a6", true, x"1fc04a137"),
    (x"3f800ff800177047", true, x"03f8a2659"),
    (x"fffffffffffffffe", true, x"000000001"),
    (x"000007dc05dc05dc", true, x"000225cec"),
    (x"0000e987e987e987", true, x"001f9eeb8"),
    (x"0000a05aa05aa05a", true, x"023bd3ffe"),
    (x"fffffffe8000ffff", true, x"000007ffe"),
    (x"c0ffffff00e10180", true, x"1c101517f"),
    (x"f81ff7ff3ffff01c", true, x"1f42707e3"),
    (x"000029c1ff05efe7", true, x"0000ff244"),
    (x"8105e5d3944bd8f0", true, x"191753423"),
    (x"6bd0855afbfff800", true, x"06bf08d5a"),
    (x"24d92c9e0ad8a8eb", true, x"02128e0e6"),
    (x"0ffffe03ff7e3c04", true, x"00fe183fb"),
    (x"80000000fffeffff", true, x"180000002"),
    (x"b7bdd4857d7f9043", true, x"180f71cc2"),
    (x"000200f0fff7fff8", true, x"000020138"),
    (x"5ffffff303ff2000", true, x"0607fdff3"),
    (x"49be1f95fffefe23", true, x"049be234f"),
    (x"7fffffffbffe0005", true, x"07ffebff5"),
    (x"7eb8b8b919be7cde", true, x"08b47137d"),
    (x"645ed6668c65b65a", true, x"085a0ffe8"),
    (x"fffeff63025b7fff", true, x"0012c7d08"),
    (x"5f10494c7c2b0492", true, x"06147c5d2"),
    (x"7fffffff7fff7fff", true, x"0bfff0000"),
    (x"74043620882bd945", true, x"086255cb7"),
    (x"12d6b099ff64ffd0", true, x"012d6cdd9"),
    (x"7fffffbf7ffffffe", true, x"07ffeffc1"),
    (x"21769fa1513e8b2a", true, x"1fc629dcd"),
    (x"000fc01ec0800000", true, x"0000fc01e"),
    (x"0ee353f143c20b09", true, x"011cf0bc3"),
    (x"00000bff8d450bff", true, x"1fa9fbaba"),
    (x"0000e44dc44de44d", true, x"006768376"),
    (x"006d65dc00150fc2", true, x"0006eb0c6"),
    (x"0000000d7ffd7ffd", true, x"03ffd0016"),
    (x"ffffffd8ffff028b", true, x"1fffffd4d"),
    (x"9be82ab8900ffff0", true, x"19bef29c8"),
    (x"ffffa908a908a908", true, x"01d8b3948"),
    (x"c646eb495a568126", true, x"19983aa0d"),
    (x"756c8554a0a5928c", true, x"09e317990"),
    (x"96af024e581e23b6", true, x"1a2f9c1a2"),
    (x"87cb509c9244fdb3", true, x"188c7ca28"),
    (x"01c229fe86b67fff", true, x"1c51da348"),
    (x"7a83c71e24912b6b", true, x"080b76ab9"),
    (x"fffffffefffe7fff", true, x"1ffff0000"),
    (x"ffc0000300000004", true, x"1ffc00003"),
    (x"d69e30a6e89f9a7a", true, x"1dfe3b26c"),
    (x"0000d0b2d0b2d0a2", true, x"008c18156"),
    (x"ffff6aa5eaa5eaa5", true, x"001c778fe"),
    (x"8020000000000001", true, x"180200000"),
    (x"7fffffffffffe20d", true, x"080001df2"),
    (x"0000fe3dfe3dfe3d", true, x"0000418c6"),
    (x"0001454845484548", true, x"012c12988"),
    (x"dd56b0fb50a15238", true, x"1f73be633"),
    (x"000000018000ffff", true, x"000008001"),
    (x"ffff8e7300208e73", true, x"1fff15cd3"),
    (x"5387aeaef53c7a0f", true, x"04e65a532"),
    (x"a73a6953c84d571a", true, x"19446ec25"),
    (x"99e1f0827dd1b38e", true, x"1744fdd70"),
    (x"80000000bfff0001", true, x"17fffbfff")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(63 downto 0);
  signal response : std_logic_vector(35 downto 0);
begin
  dut : entity work.mac
    port map (
      a => stimulus(15 downto 0),
      b => stimulus(31 downto 16),
      c => stimulus(63 downto 32),
      z => response(32 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 32, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
