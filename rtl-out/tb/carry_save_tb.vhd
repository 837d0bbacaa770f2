-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a carry_save.vhd tb/carry_save_tb.vhd
--   $ ghdl --elab-run carry_save_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity carry_save_tb is
end entity carry_save_tb;

architecture bench of carry_save_tb is
  type cycle_t is record
    stimulus : std_logic_vector(63 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(35 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"ffffffffffffffff", true, x"3fffffffc"),
    (x"e4e4e4e4e4e4e4e4", true, x"363636360"),
    (x"d3535dbff7575dff", true, x"37aaabbbc"),
    (x"c00afc00fff057ff", true, x"3aa8e8ea8"),
    (x"74fc1373cc500314", true, x"317801e30"),
    (x"c78a12d227134f50", true, x"13c717cc1"),
    (x"b43d18ea2efaf421", true, x"287f2714c"),
    (x"9cf2bf5c26f5ecc3", true, x"21ecfa5c8"),
    (x"0000000000000000", true, x"000000000"),
    (x"3939393939393939", true, x"0d8d8d8d8"),
    (x"4040808014141515", true, x"054545555"),
    (x"557f73bbcc3f33bb", true, x"1c7be8ddc"),
    (x"c41cf13ffcd0fff5", true, x"39693e7f1"),
    (x"4847a5856ca58627", true, x"2853c3475"),
    (x"5abcd0af13137d2e", true, x"0e38b3335"),
    (x"fb50d2ad38d8bf40", true, x"1d5c73781"),
    (x"3333333333333333", true, x"0cccccccc"),
    (x"4e4e4e4e4e4e4e4e", true, x"236363634"),
    (x"5541555555415555", true, x"2aa0aaaa8"),
    (x"00000000aaaaaaaa", true, x"055555555"),
    (x"1dc717c74f030f11", true, x"0ec28a931"),
    (x"cb2938be316f0411", true, x"1a3316288"),
    (x"65a96d5d706d96c4", true, x"2575db1c5"),
    (x"067874fb9cce7aa5", true, x"0ce17da35"),
    (x"cccccccccccccccc", true, x"333333330"),
    (x"9393939393939393", true, x"18d8d8d8c"),
    (x"414141417d7d7d7d", true, x"2aaaaaaa8"),
    (x"bca09be0fe0adfca", true, x"3b15cfb15"),
    (x"1fdc1745531511f1", true, x"0dd95a8cc"),
    (x"9c6b51e716ea7334", true, x"0de175c74"),
    (x"8d3d2e486497921e", true, x"287a1d4c5"),
    (x"bfd0c8c0889f8518", true, x"171e96814"),
    (x"5555555555555555", true, x"2aaaaaaa8"),
    (x"39393939e4e4e4e4", true, x"273737371"),
    (x"eeeeee2244444446", true, x"1ccccc570"),
    (x"77777bbbddddd555", true, x"3aaaa3775"),
    (x"043cf717c3143757", true, x"20cc5ecec"),
    (x"bea5a326d43a72ea", true, x"387865754"),
    (x"0d78a13ff06674ea", true, x"2937357e1"),
    (x"f74c6041a20866f0", true, x"331564cc1"),
    (x"0000000055555554", true, x"055555554"),
    (x"4e4e4e4e39393939", true, x"0dcdcdcdc"),
    (x"317714fe54114155", true, x"217315e8c"),
    (x"5756565657565656", true, x"2aea6a6a4"),
    (x"5d51ccfd4dc3cd77", true, x"2a95e3ab1"),
    (x"2df6eedb05dde4e0", true, x"08fcf5e60"),
    (x"afff5e1e5b4b160a", true, x"2bb38f0a0"),
    (x"53f30208473996fc", true, x"239e17294"),
    (x"55555557ffffffff", true, x"3aaaaaaa8"),
    (x"939393934e4e4e4e", true, x"237373735"),
    (x"fffffaa655555aa0", true, x"3aaaa8545"),
    (x"d7f5f7d5c4edf737", true, x"337cfed75"),
    (x"fddd37c747f33440", true, x"33ac5e560"),
    (x"125d92a660675110", true, x"2037388c5"),
    (x"de5529459508244f", true, x"1dcc16331"),
    (x"b7f58def36e0336d", true, x"2ae55de35"),
    (x"5555555700000003", true, x"055555578"),
    (x"e4e4e4e493939393", true, x"1cdcdcdcc"),
    (x"0000000055555555", true, x"055555555"),
    (x"0ffffffaf0000005", true, x"295555568"),
    (x"f1000cd7fdd30333", true, x"3ea181978"),
    (x"ef28a3d3a6e3404e", true, x"3334e1575"),
    (x"2244b6438a9eccec", true, x"0718e1c74"),
    (x"a9ec900e4a8c0da7", true, x"285e071e1"),
    (x"5555555755555557", true, x"2aaaaaaac"),
    (x"4e4e4e4ee4e4e4e4", true, x"1ccccccc5"),
    (x"dededcdecdcdcdc5", true, x"3ababaa8c"),
    (x"ffff3f3f0504c4c4", true, x"178727270"),
    (x"0551c3f01c0147cc", true, x"085596b60"),
    (x"7cf29b6c27d1164c", true, x"28f58e7a0"),
    (x"ac3538bcf7eca51d", true, x"38ec733a1"),
    (x"90dfdb7756dd18e3", true, x"28ebc9738"),
    (x"ffffffffffffffff", true, x"3fffffffc"),
    (x"9393939339393939", true, x"233333331"),
    (x"5d555467fd5554cf", true, x"3aaaaa1e8"),
    (x"7575757511111111", true, x"21e1e1e1c"),
    (x"7d0cf0cd3343f550", true, x"2955bccc1"),
    (x"c37a18e1c99c4cdf", true, x"328c5c7a5"),
    (x"d6ed72409192a6ff", true, x"1cdd571e8"),
    (x"21a1b762d4a7378a", true, x"28c63ad30"),
    (x"fffffffc00000000", true, x"155555550"),
    (x"e4e4e4e44e4e4e4e", true, x"1ccccccc5"),
    (x"5050505010101010", true, x"0c0c0c0c0"),
    (x"ffffffff00000000", true, x"155555554"),
    (x"fc4517c4d1fc501f", true, x"3c8d5e18c"),
    (x"60443c86e0957326", true, x"301339874"),
    (x"949555c8d6fe11c4", true, x"1eaa0cf20"),
    (x"fe866ffa55bf120e", true, x"38db1dc70"),
    (x"fffffffc55555554", true, x"3aaaaaa84"),
    (x"3939393993939393", true, x"233333331"),
    (x"cccccccc3f3f3f3f", true, x"1b9b9b9b8"),
    (x"f7f7f7df3f3f3f3f", true, x"1f9f9f9ec"),
    (x"f5fc4d170dfdfd3f", true, x"15ff8f8e8"),
    (x"fa019804a6daaa80", true, x"336315144"),
    (x"9bdd03bddca89a2a", true, x"1f31573a0"),
    (x"4bc3b7136305a192", true, x"2392871c5"),
    (x"00000000fffffffc", true, x"2aaaaaaa0"),
    (x"93939393e4e4e4e4", true, x"323232320"),
    (x"0c0cfcfc77771715", true, x"0dcddcdc5"),
    (x"f0000000a0000000", true, x"310000000"),
    (x"f7435103344df357", true, x"1e62e1578"),
    (x"b4c95f938daff5e3", true, x"15ceaaa0c"),
    (x"d583dc810617fd30", true, x"1347be1c1"),
    (x"17647d59cddd26ab", true, x"2a8d7a155"),
    (x"0000000300000003", true, x"00000000c"),
    (x"e4e4e4e439393939", true, x"1c8c8c8c1"),
    (x"2e3e2beb73437c3c", true, x"28717a1e0"),
    (x"50000000f5555555", true, x"315555555"),
    (x"5405f41fd13753c5", true, x"1c5ae1ea1"),
    (x"fe500422e2efdfbe", true, x"3c72a8e34"),
    (x"47df481453b15e86", true, x"23b878571"),
    (x"56fab284f259ae98", true, x"333897580"),
    (x"0000000055555554", true, x"055555554"),
    (x"393939394e4e4e4e", true, x"232323230"),
    (x"0000000055555555", true, x"055555555"),
    (x"000002aa555557ff", true, x"055557aa1"),
    (x"0fcc4d115cd74303", true, x"0e78e1515"),
    (x"a2ea1cbd6ce3f292", true, x"26a63c8c4"),
    (x"c5665df714044e5f", true, x"13173a7a8"),
    (x"c9df5f1950bfe9fc", true, x"15eaf33c5"),
    (x"55555554fffffffc", true, x"3aaaaaa84"),
    (x"4e4e4e4e93939393", true, x"18c8c8c85"),
    (x"0f33300f400048a0", true, x"0544604c4"),
    (x"353dfff75058aaa2", true, x"2178eaa31"),
    (x"704c114d5500d0dc", true, x"2555288e1"),
    (x"7d4e6c8e51a76059", true, x"2c9a3528c"),
    (x"70009f52e9c72e94", true, x"3170e3c85"),
    (x"3ceaee0445d7115f", true, x"21eac98cc"),
    (x"d5555555c0000000", true, x"315555555"),
    (x"e4e4e4e4e4e4e4e4", true, x"363636360"),
    (x"ffffffff00000000", true, x"155555554"),
    (x"f7b7b7b754d4d4d4", true, x"337373734"),
    (x"d7c71473dd5544f5", true, x"3b87573a1"),
    (x"cbc90d6c82bc8ba7", true, x"168d5785c"),
    (x"0c6043fadda02f0e", true, x"2a8407d70"),
    (x"96ad90ea61fb0c92", true, x"24fa171e0"),
    (x"d5555555d5555555", true, x"3aaaaaaa8"),
    (x"3939393939393939", true, x"0d8d8d8d8"),
    (x"4444444431111111", true, x"0c5555555"),
    (x"f7f7d7d7a6a69696", true, x"33e3cece5"),
    (x"31733f45544d0153", true, x"217655731"),
    (x"bb31396723942d15", true, x"23a15cce5"),
    (x"1b684e5d26db6d69", true, x"06cdaaa5c"),
    (x"391cbdb3677cca05", true, x"237a33221"),
    (x"fffffffcfffffffc", true, x"3fffffff0"),
    (x"4e4e4e4e4e4e4e4e", true, x"236363634"),
    (x"aaaaaaaa55555555", true, x"2aaaaaaa8"),
    (x"000001405569a815", true, x"055555555"),
    (x"c3d00f117c7c7410", true, x"1e730f081"),
    (x"d698dbc6d1985bcb", true, x"38d91df15"),
    (x"0ca8d04977eed94c", true, x"0df1e8715"),
    (x"9222122e7f353e93", true, x"2755c74d5"),
    (x"ffffffff00000003", true, x"15555555c"),
    (x"9393939393939393", true, x"18d8d8d8c"),
    (x"20000ccc00000ccc", true, x"010003330"),
    (x"ffffffff00000000", true, x"155555554"),
    (x"c34d5cd04d4d7454", true, x"1673ac5c4"),
    (x"825cb97be1714cc3", true, x"15ac35e28"),
    (x"1da67a3ce05f9f16", true, x"253b8e1c5"),
    (x"49b406d37171eb5c", true, x"28ec78ce4"),
    (x"ffffffffd5555555", true, x"3eaaaaaa1"),
    (x"39393939e4e4e4e4", true, x"273737371"),
    (x"55d5d5550c0c0c0c", true, x"0cc8c85c5"),
    (x"3737373751515151", true, x"233333331"),
    (x"7d77f473530cfd74", true, x"2c733d7e0"),
    (x"1f31387101da008e", true, x"087704564"),
    (x"273684f02ce3c607", true, x"07278684c"),
    (x"e87dd216165cd63d", true, x"1a3eaa0cc"),
    (x"00000000fffffffc", true, x"2aaaaaaa0"),
    (x"4e4e4e4e39393939", true, x"0dcdcdcdc"),
    (x"3300003388aaaa88", true, x"220555720"),
    (x"aaa20055554cff00", true, x"2aa33a855"),
    (x"3c4c505f14c0f4c1", true, x"0c55315c5"),
    (x"fe10b09e68cc69ca", true, x"387325ce0"),
    (x"833e0277e03f5efa", true, x"154f57795"),
    (x"34e259d4cf7a1fcc", true, x"25f30fa84"),
    (x"0000000000000000", true, x"000000000"),
    (x"939393934e4e4e4e", true, x"237373735"),
    (x"aaaaaaaaffffffff", true, x"3aaaaaaa1"),
    (x"ffffffffffffffff", true, x"3fffffffc"),
    (x"c74f77dc715ff515", true, x"1e3afac95"),
    (x"b5e44d0a12cf0660", true, x"2338c7055"),
    (x"e1f4be2e33f5b570", true, x"15ee8de81"),
    (x"81f60848380c3eb3", true, x"0cc559c8c"),
    (x"0000000015555555", true, x"015555555"),
    (x"e4e4e4e493939393", true, x"1cdcdcdcc"),
    (x"4040404070707070", true, x"282828280"),
    (x"1000000055555555", true, x"0c5555555"),
    (x"c1d54fff135f4330", true, x"11cf31dd4"),
    (x"95df10a2b0eebb47", true, x"15e771e31"),
    (x"7994e2abe82ab48d", true, x"3831a1ca1"),
    (x"b8fc468541bb2699", true, x"24e9c7588"),
    (x"55555554fffffffc", true, x"3aaaaaa84"),
    (x"4e4e4e4ee4e4e4e4", true, x"1ccccccc5"),
    (x"0111111130000000", true, x"081111111"),
    (x"d157f35d3b5cfb51", true, x"173b3ea98"),
    (x"513101475f757400", true, x"2a78cc560"),
    (x"9f258d1759a5631d", true, x"2b32a85b1"),
    (x"d39ad0d1d6877999", true, x"3a83e1ccc"),
    (x"481c94828e40f331", true, x"115c31cc8")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(63 downto 0);
  signal response : std_logic_vector(35 downto 0);
begin
  dut : entity work.carry_save
    port map (
      x => stimulus(31 downto 0),
      y => stimulus(63 downto 32),
      z => response(33 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 33, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
