-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a cube_root_of_2.vhd tb/cube_root_of_2_tb.vhd
--   $ ghdl --elab-run cube_root_of_2_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity cube_root_of_2_tb is
end entity cube_root_of_2_tb;

architecture bench of cube_root_of_2_tb is
  type cycle_t is record
    stimulus : std_logic_vector(63 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(39 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"5555555555555555", true, x"155555557f"),
    (x"e4e4e4e4e4e4e4e4", true, x"09c9c9c9ff"),
    (x"d90b0cb7e2030c3b", true, x"0cf838e37f"),
    (x"6aaa56aa400a0000", true, x"1ab7eff56a"),
    (x"12568919660aa982", true, x"3dfbfa54ab"),
    (x"c78a12d227134f50", true, x"3934e1667e"),
    (x"b43d18ea2efaf421", true, x"2bd5c0e83b"),
    (x"9cf2bf5c26f5ecc3", true, x"2f4604a76f"),
    (x"aaaaaaaaaaaaaaaa", true, x"2aaaaaaabf"),
    (x"3939393939393939", true, x"327272727f"),
    (x"4242808016169595", true, x"35e9f9706a"),
    (x"1155599944000488", true, x"150089b76e"),
    (x"62865895564a5550", true, x"118b94447a"),
    (x"4847a5856ca58627", true, x"12ed78d12e"),
    (x"5abcd0af13137d2e", true, x"34624cb97e"),
    (x"fb50d2ad38d8bf40", true, x"32d4a8526e"),
    (x"9999999999999999", true, x"266666667f"),
    (x"4e4e4e4e4e4e4e4e", true, x"1c9c9c9cbf"),
    (x"0028000000280000", true, x"3ffaffffff"),
    (x"00000000aaaaaaaa", true, x"2afffff56a"),
    (x"8461816125a9a588", true, x"01ab67646a"),
    (x"cb2938be316f0411", true, x"32ddb9e76f"),
    (x"65a96d5d706d96c4", true, x"1bdf75d12a"),
    (x"067874fb9cce7aa5", true, x"25eb56812e"),
    (x"6666666666666666", true, x"19999999bf"),
    (x"9393939393939393", true, x"272727273f"),
    (x"2828282814141414", true, x"30f0f0f0ff"),
    (x"bca08be0fe5aefda", true, x"20c3af543a"),
    (x"8546812009808858", true, x"0f3dabd5bb"),
    (x"9c6b51e716ea7334", true, x"27ff5660ef"),
    (x"8d3d2e486497921e", true, x"095a36f46a"),
    (x"bfd0c8c0889f8518", true, x"2ce04cb5eb"),
    (x"0000000000000000", true, x"3fffffffff"),
    (x"39393939e4e4e4e4", true, x"08d9d9d16e"),
    (x"eeeeeeaaaaaaaa22", true, x"2aeeeeecfb"),
    (x"1111199900000000", true, x"3766edd12a"),
    (x"a296518169829101", true, x"0821a34f3f"),
    (x"bea5a326d43a72ea", true, x"2f5e9b1abf"),
    (x"0d78a13ff06674ea", true, x"03d91ad52a"),
    (x"f74c6041a20866f0", true, x"21cb9f163e"),
    (x"aaaaaaaa00000002", true, x"2afffff5eb"),
    (x"4e4e4e4e39393939", true, x"327676747b"),
    (x"981382d622a92869", true, x"2ccba56a7f"),
    (x"0102020201020202", true, x"3f7fbfbfbf"),
    (x"0408665424696411", true, x"31c208143a"),
    (x"2df6eedb05dde4e0", true, x"395b1d89fb"),
    (x"afff5e1e5b4b160a", true, x"003871f0ab"),
    (x"53f30208473996fc", true, x"17246ad4fb"),
    (x"0000000155555555", true, x"150000002b"),
    (x"939393934e4e4e4e", true, x"0c9d9d952e"),
    (x"fffffaa655555aa0", true, x"1500abf93a"),
    (x"437051c05a6a59aa", true, x"168583646a"),
    (x"544491612159922a", true, x"1d1a76d8bb"),
    (x"125d92a660675110", true, x"3f5c42217a"),
    (x"de5529459508244f", true, x"2553a95c7a"),
    (x"b7f58def36e0336d", true, x"214a56993e"),
    (x"00000001aaaaaaa9", true, x"2affffd52b"),
    (x"e4e4e4e493939393", true, x"236767657b"),
    (x"aaaaaaaa00000000", true, x"2afffff56a"),
    (x"a555555a5555555a", true, x"01555556bf"),
    (x"58aaa6415449a999", true, x"14ca3b346b"),
    (x"ef28a3d3a6e3404e", true, x"2bcf07e46e"),
    (x"2244b6438a9eccec", true, x"20e93ad5af"),
    (x"a9ec900e4a8c0da7", true, x"0ad89c306a"),
    (x"0000000100000001", true, x"3fffffff7f"),
    (x"4e4e4e4ee4e4e4e4", true, x"336666646a"),
    (x"cececec655555451", true, x"356161606b"),
    (x"ffffbfbf05044444", true, x"3d78c9c9fb"),
    (x"a008695a86a82166", true, x"2b978818bf"),
    (x"7cf29b6c27d1164c", true, x"395b34d1ef"),
    (x"ac3538bcf7eca51d", true, x"2b5fdd952e"),
    (x"90dfdb7756dd18e3", true, x"0581f7f16b"),
    (x"5555555555555555", true, x"155555557f"),
    (x"9393939339393939", true, x"0c9999912a"),
    (x"0555542155555645", true, x"150555102b"),
    (x"7474747410101010", true, x"15818181ab"),
    (x"14a65a649929500a", true, x"072a56366e"),
    (x"c37a18e1c99c4cdf", true, x"0cf18b947e"),
    (x"d6ed72409192a6ff", true, x"2747b3a47f"),
    (x"21a1b762d4a7378a", true, x"036e6470ab"),
    (x"55555556aaaaaaaa", true, x"3fffffffbf"),
    (x"e4e4e4e44e4e4e4e", true, x"336666646a"),
    (x"0a0a0a0a81818181", true, x"2c6868687b"),
    (x"dfdfdfdfa8a8a8a8", true, x"0c888888bb"),
    (x"5620816248560a85", true, x"1720cbb52b"),
    (x"60443c86e0957326", true, x"1bb56261ef"),
    (x"949555c8d6fe11c4", true, x"25448108ff"),
    (x"fe866ffa55bf120e", true, x"3f7736fdbb"),
    (x"5555555600000002", true, x"15000020eb"),
    (x"3939393993939393", true, x"0c9999912a"),
    (x"6666666655555555", true, x"111111113f"),
    (x"5353534fa7a7a79f", true, x"3d3939302f"),
    (x"50562481a4545495", true, x"3dd110a56b"),
    (x"fa019804a6daaa80", true, x"28dcfa0cbb"),
    (x"9bdd03bddca89a2a", true, x"0488abd5ab"),
    (x"4bc3b7136305a192", true, x"102b6c727e"),
    (x"aaaaaaaa55555556", true, x"00000000bf"),
    (x"93939393e4e4e4e4", true, x"0d898989bb"),
    (x"262656d451518181", true, x"337579112a"),
    (x"f0000000a0000000", true, x"03afffffff"),
    (x"512908a992245901", true, x"37f8df912b"),
    (x"b4c95f938daff5e3", true, x"2fc5083a7f"),
    (x"d583dc810617fd30", true, x"3dfd58523e"),
    (x"17647d59cddd26ab", true, x"074614aa7e"),
    (x"aaaaaaa9aaaaaaa9", true, x"2aaaaaaa7f"),
    (x"e4e4e4e439393939", true, x"336262626e"),
    (x"a696a9692a2a2aaa", true, x"2befcabaff"),
    (x"5aaaaaaaa0000000", true, x"3eaffff56a"),
    (x"02a0528548910960", true, x"3e66ff556a"),
    (x"fe500422e2efdfbe", true, x"03ac4f34ef"),
    (x"47df481453b15e86", true, x"1d138d306e"),
    (x"56fab284f259ae98", true, x"35ea78b7ef"),
    (x"aaaaaaaa00000002", true, x"2afffff5eb"),
    (x"393939394e4e4e4e", true, x"1c989898bb"),
    (x"aaaaaaaa55555555", true, x"000000003f"),
    (x"aaaaaaaa555556aa", true, x"000000aabf"),
    (x"a5662488064129a9", true, x"01832fe36e"),
    (x"a2ea1cbd6ce3f292", true, x"08890a36ef"),
    (x"c5665df714044e5f", true, x"3560c5e56b"),
    (x"c9df5f1950bfe9fc", true, x"1cb14c816a"),
    (x"0000000255555556", true, x"15000020eb"),
    (x"4e4e4e4e93939393", true, x"372626262e"),
    (x"a59992052a9a1aa5", true, x"0ba6e6c52f"),
    (x"101cfff3aaaaaaaa", true, x"2cebeff56a"),
    (x"1a26882400aa4a46", true, x"3e3ece306e"),
    (x"7d4e6c8e51a76059", true, x"17630ec42b"),
    (x"70009f52e9c72e94", true, x"181828743a"),
    (x"3ceaee0445d7115f", true, x"1f8532356b"),
    (x"400000006aaaaaaa", true, x"1abffff56a"),
    (x"e4e4e4e4e4e4e4e4", true, x"09c9c9c9ff"),
    (x"5555555500000000", true, x"150000002a"),
    (x"f7b7b7b756d6d6d6", true, x"3d7c7c746e"),
    (x"4161821944002250", true, x"1f5e32c43a"),
    (x"cbc90d6c82bc8ba7", true, x"2ec58b3c3b"),
    (x"0c6043fadda02f0e", true, x"046af06cbb"),
    (x"96ad90ea61fb0c92", true, x"0f0c99b0fb"),
    (x"4000000040000000", true, x"1fffffffff"),
    (x"3939393939393939", true, x"327272727f"),
    (x"022222229aaaaaaa", true, x"2efeeeecfb"),
    (x"f3f3c3c351514141", true, x"17060e1e3e"),
    (x"981995200224a809", true, x"24e96ef16a"),
    (x"bb31396723942d15", true, x"2853a7453e"),
    (x"1b684e5d26db6d69", true, x"3cb3500c7b"),
    (x"391cbdb3677cca05", true, x"108d9c893a"),
    (x"5555555655555556", true, x"15555555bf"),
    (x"4e4e4e4e4e4e4e4e", true, x"1c9c9c9cbf"),
    (x"aaaaaaaa55555555", true, x"000000003f"),
    (x"aa82016a0028a800", true, x"2affd7a56a"),
    (x"694aa5881616128a", true, x"10bcd1aa3e"),
    (x"d698dbc6d1985bcb", true, x"0522f64f3e"),
    (x"0ca8d04977eed94c", true, x"336cc1d97a"),
    (x"9222122e7f353e93", true, x"042028b37e"),
    (x"55555555aaaaaaa9", true, x"3fffffff7f"),
    (x"9393939393939393", true, x"272727273f"),
    (x"2000044400000444", true, x"33effdddff"),
    (x"55555555aaaaaaaa", true, x"3fffffffff"),
    (x"6924064a24241202", true, x"1838f5a8fb"),
    (x"825cb97be1714cc3", true, x"234fddf97b"),
    (x"1da67a3ce05f9f16", true, x"0f40b1202a"),
    (x"49b406d37171eb5c", true, x"12474685bf"),
    (x"5555555540000000", true, x"154000002a"),
    (x"39393939e4e4e4e4", true, x"08d9d9d16e"),
    (x"04444404aeaeaeae", true, x"23662e346a"),
    (x"919191912a2a2a2a", true, x"0c888888bb"),
    (x"1411521909a65412", true, x"3f5c91b1fb"),
    (x"1f31387101da008e", true, x"3fd5e8f8ff"),
    (x"273684f02ce3c607", true, x"3bcd387c3b"),
    (x"e87dd216165cd63d", true, x"309d54b12b"),
    (x"aaaaaaaa55555556", true, x"00000000bf"),
    (x"4e4e4e4e39393939", true, x"327676747b"),
    (x"3300003388aaaa88", true, x"0eaefdd9bb"),
    (x"aaaaaa00554455aa", true, x"000891206a"),
    (x"96260a05826a5268", true, x"27aff6c72e"),
    (x"fe10b09e68cc69ca", true, x"38d9d8f1eb"),
    (x"833e0277e03f5efa", true, x"03a0b5e37e"),
    (x"34e259d4cf7a1fcc", true, x"0f34c000eb"),
    (x"aaaaaaaaaaaaaaaa", true, x"2aaaaaaabf"),
    (x"939393934e4e4e4e", true, x"0c9d9d952e"),
    (x"aaaaaaaaffffffff", true, x"2afffff56a"),
    (x"ffffffffffffffff", true, x"000000003f"),
    (x"6125114618055080", true, x"1234473c3a"),
    (x"b5e44d0a12cf0660", true, x"0f950bb46a"),
    (x"e1f4be2e33f5b570", true, x"3b5062376e"),
    (x"81f60848380c3eb3", true, x"003ab7b53b"),
    (x"aaaaaaaa80000000", true, x"2abffff56a"),
    (x"e4e4e4e493939393", true, x"236767657b"),
    (x"6060606050505050", true, x"13d3d3d3ff"),
    (x"9aaaaaaa10000000", true, x"26effff56a"),
    (x"684025558905299a", true, x"324e3e77ff"),
    (x"95df10a2b0eebb47", true, x"2dd9af552a"),
    (x"7994e2abe82ab48d", true, x"1a3e6af56a"),
    (x"b8fc468541bb2699", true, x"0ee77df76f"),
    (x"0000000255555556", true, x"15000020eb"),
    (x"4e4e4e4ee4e4e4e4", true, x"336666646a"),
    (x"a999999964444444", true, x"08cdddd56e"),
    (x"d107510c3bac59a2", true, x"3e5482676e"),
    (x"0898a821051012aa", true, x"3cc7a6cdbb"),
    (x"9f258d1759a5631d", true, x"064c03647a"),
    (x"d39ad0d1d6877999", true, x"05a18d913b"),
    (x"481c94828e40f331", true, x"3c1abf777f")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(63 downto 0);
  signal response : std_logic_vector(39 downto 0);
begin
  dut : entity work.cube_root_of_2
    port map (
      x => stimulus(31 downto 0),
      y => stimulus(63 downto 32),
      z => response(37 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 37, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
