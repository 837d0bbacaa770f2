-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a golden_squared_paper.vhd tb/golden_squared_paper_tb.vhd
--   $ ghdl --elab-run golden_squared_paper_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity golden_squared_paper_tb is
end entity golden_squared_paper_tb;

architecture bench of golden_squared_paper_tb is
  type cycle_t is record
    stimulus : std_logic_vector(63 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(35 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"ffffffffffffffff", true, x"cfffffff3"),
    (x"34d34d3434d34d34", true, x"1cf3cf3c4"),
    (x"d3535d7ff4575df3", true, x"7c553d17d"),
    (x"c00ffc00fff057ff", true, x"75557f551"),
    (x"74fc1373cc500314", true, x"55dc45cc1"),
    (x"c34f13d117034f10", true, x"3774fd314"),
    (x"743d04d53df5f411", true, x"4474d4c3c"),
    (x"dcf1ff5c11f5dcc3", true, x"4555d5f11"),
    (x"0000000000000000", true, x"000000000"),
    (x"4d34d34d4d34d34d", true, x"373cf3cf1"),
    (x"0000404014145555", true, x"050535754"),
    (x"557f7377cc3f33ff", true, x"5317715d3"),
    (x"c41cf13ffcd0fff5", true, x"75c517f4d"),
    (x"440751451c554717", true, x"1c5ccf3c5"),
    (x"477cd0ff13133c1d", true, x"17cd5cd1d"),
    (x"ff50d1dd34ccff40", true, x"54f113f0c"),
    (x"3333333333333333", true, x"177777775"),
    (x"d34d34d3d34d34d3", true, x"73cf3cf35"),
    (x"5541555555415555", true, x"454515551"),
    (x"00000000ffffffff", true, x"455555551"),
    (x"1dc717c74f030f11", true, x"31175f1f1"),
    (x"c7153c7d301f0411", true, x"43d371751"),
    (x"15755d1d703dd3c4", true, x"33c4f5d1c"),
    (x"033434f75ccf75d4", true, x"1c5753531"),
    (x"cccccccccccccccc", true, x"5ddddddd4"),
    (x"4d34d34d34d34d34", true, x"331c71c5c"),
    (x"414141417d7d7d7d", true, x"455555551"),
    (x"7cf057f0fd55dfd5", true, x"757c3cdf4"),
    (x"1fdc1745531511f1", true, x"3335d0f3c"),
    (x"dc3751d315d57330", true, x"471dd755c"),
    (x"4c3d3d443447411d", true, x"3173c53cc"),
    (x"ffd0c4c0cc5f4104", true, x"7cf555710"),
    (x"5555555555555555", true, x"455555551"),
    (x"d34d34d34d34d34d", true, x"51c71c715"),
    (x"dddddd1344444445", true, x"533331d71"),
    (x"77777fffddddd555", true, x"71555554d"),
    (x"043cf717c3143757", true, x"31d5d455d"),
    (x"7fd05335d43531d5", true, x"5f57735d1"),
    (x"0d74f13ff03570f5", true, x"44fd3dd4d"),
    (x"f34c5040530415f0", true, x"57745dd10"),
    (x"0000000055555554", true, x"155555550"),
    (x"34d34d34d34d34d3", true, x"4c71c71c1"),
    (x"317714ff7431417d", true, x"377c75f5d"),
    (x"5755555557555555", true, x"473555551"),
    (x"5d51ccfd4dc3cd77", true, x"44ddc4ccd"),
    (x"1df7dfcf01dcd4d0", true, x"0cd51fc51"),
    (x"7fff5f1d174f1505", true, x"3cd3575d1"),
    (x"53f30104073c41fc", true, x"1c4731154"),
    (x"55555557ffffffff", true, x"715555553"),
    (x"d34d34d334d34d34", true, x"4c71c71c1"),
    (x"fffff55555555554", true, x"71555354c"),
    (x"d7f5f7d5d5f1f744", true, x"7735dcc4c"),
    (x"fddd37c747f33440", true, x"5c737d55c"),
    (x"030c515750570010", true, x"14dd345dc"),
    (x"df511505550c344f", true, x"577754d55"),
    (x"f3f04cff33d0335d", true, x"515d31c5d"),
    (x"5555555700000003", true, x"155555575"),
    (x"34d34d344d34d34d", true, x"331c71c5c"),
    (x"0000000055555555", true, x"155555554"),
    (x"0ffffffff0000005", true, x"455555575"),
    (x"f1000cd7fdd30333", true, x"c74cc45cd"),
    (x"df14d3c3d1d3404d", true, x"75d45d1c5"),
    (x"114073434d5dccdc", true, x"1c5135711"),
    (x"54dc500d474c0cf3", true, x"3c7357455"),
    (x"5555555755555557", true, x"45555555d"),
    (x"4d34d34dd34d34d3", true, x"51c71c715"),
    (x"dfdfdcdf00000104", true, x"3c514fc31"),
    (x"ffff3f3f0504c4c4", true, x"47d757571"),
    (x"0551c3f01c0147cc", true, x"0cd51c5c4"),
    (x"7cf1d75c13d1154c", true, x"35cf15d34"),
    (x"dc313c7cf7dc551d", true, x"c4dcf7111"),
    (x"d0dfd77755dd1cd3", true, x"5453377cd"),
    (x"ffffffffffffffff", true, x"cfffffff3"),
    (x"34d34d3434d34d34", true, x"1cf3cf3c4"),
    (x"5d555457fd5554df", true, x"71d554dc3"),
    (x"7575757555555555", true, x"4d5d5d5d1"),
    (x"7d0cf0cd3343f550", true, x"4374d530c"),
    (x"c37d1cf1c55c0ccf", true, x"57711df55"),
    (x"d1dd710051d3d5ff", true, x"534dfc551"),
    (x"10d17771d457374f", true, x"4354d4755"),
    (x"fffffffc00000000", true, x"455555544"),
    (x"4d34d34d4d34d34d", true, x"373cf3cf1"),
    (x"5050505010101010", true, x"1c1c1c1c0"),
    (x"ffffffff44444444", true, x"577777771"),
    (x"fc4517c4d1fc501f", true, x"7d35df131"),
    (x"50443cc5d0d17317", true, x"514d7d515"),
    (x"544551ccc7ff10c4", true, x"5177c1dc4"),
    (x"fdc17ff5107f110d", true, x"4d35cdd71"),
    (x"fffffffc55555554", true, x"715555534"),
    (x"d34d34d3d34d34d3", true, x"73cf3cf35"),
    (x"cccccccc7f7f7f7f", true, x"5cfcfcfc5"),
    (x"f7f7f7df0f0f0f3f", true, x"4c7c7cc73"),
    (x"f5fc4d170dfdfd3f", true, x"47dd7c7c3"),
    (x"f500540455dd55c0", true, x"5d4fc4f10"),
    (x"5fdc037cdc7ccd15", true, x"5d14f4cdc"),
    (x"4fc3f7135301f041", true, x"3d15d5351"),
    (x"00000000fffffffc", true, x"455555544"),
    (x"4d34d34d34d34d34", true, x"331c71c5c"),
    (x"0c0cfcfc77771715", true, x"33475f5dc"),
    (x"f000000050000000", true, x"550000000"),
    (x"f7435103344df357", true, x"534cf7375"),
    (x"74c50f53cdfff5d3", true, x"574fd7f35"),
    (x"d443dc410113fd30", true, x"3557353c4"),
    (x"07507d1dccdd35df", true, x"357514dcd"),
    (x"0000000300000003", true, x"000000015"),
    (x"d34d34d34d34d34d", true, x"51c71c715"),
    (x"3f3f3fff73437c3c", true, x"445735f55"),
    (x"0000000005555555", true, x"015555554"),
    (x"5405f41fd13753c5", true, x"5351fc535"),
    (x"fd500413d3dfdf7d", true, x"c3f5534d5"),
    (x"07df441443711d45", true, x"1453c1d74"),
    (x"51f5f1c0f1555dd4", true, x"573d7d7d0"),
    (x"0000000055555554", true, x"155555550"),
    (x"34d34d34d34d34d3", true, x"4c71c71c1"),
    (x"0000000055555555", true, x"155555554"),
    (x"00000155ffffffff", true, x"45555714d"),
    (x"0fcc4d115cd74303", true, x"31174c551"),
    (x"d1d51cfd7cd3f151", true, x"5d4cdd3d1"),
    (x"c5155df714000d5f", true, x"374571153"),
    (x"cddf5f14107ff5fc", true, x"3c47d53d4"),
    (x"55555554fffffffc", true, x"715555534"),
    (x"d34d34d334d34d34", true, x"4c71c71c1"),
    (x"0f33300f40004450", true, x"141cdd1c1"),
    (x"353dfff710145551", true, x"135745515"),
    (x"704c114d5500d0dc", true, x"475341d3c"),
    (x"7d4f1c4d50535014", true, x"4cfd145cc"),
    (x"30005f51d4c73fc0", true, x"4733137c4"),
    (x"3cd7dd0444d3111f", true, x"31f5351d1"),
    (x"d5555555c0000000", true, x"5d5555554"),
    (x"34d34d344d34d34d", true, x"331c71c5c"),
    (x"ffffffff00000000", true, x"455555551"),
    (x"f3f3f3f3f4f4f4f4", true, x"c5d5d5d51"),
    (x"d7c71473dd5544f5", true, x"7c4577715"),
    (x"cfc50d3cc37ccf53", true, x"5d4f0fcd1"),
    (x"0c5043f7cd501f0d", true, x"37111d375"),
    (x"d35dd0df50f70c53", true, x"53451f55d"),
    (x"d5555555d5555555", true, x"755555551"),
    (x"4d34d34dd34d34d3", true, x"51c71c715"),
    (x"4444444431111111", true, x"1d5555554"),
    (x"f7f7d7d7ffffffff", true, x"cdfdf5f53"),
    (x"31733f45544d0153", true, x"33c571cf1"),
    (x"ff31351333c41c15", true, x"547355d05"),
    (x"171c4d0d35df5c14", true, x"15dcd3ccc"),
    (x"3c0cfd73573ccd01", true, x"3734517d1"),
    (x"fffffffcfffffffc", true, x"cffffffcc"),
    (x"34d34d3434d34d34", true, x"1cf3cf3c4"),
    (x"5555555555555555", true, x"455555551"),
    (x"00000140ffd7543f", true, x"454dd5711"),
    (x"c3d00f117c7c7410", true, x"557c731c4"),
    (x"c5d4d7c5d15417c7", true, x"5f34c7515"),
    (x"0cd4c04577ddd54c", true, x"33cf3d74c"),
    (x"5113013d3f343f53", true, x"357431cd5"),
    (x"ffffffff00000003", true, x"45555555d"),
    (x"4d34d34d4d34d34d", true, x"373cf3cf1"),
    (x"10000ccc00000ccc", true, x"040005dd4"),
    (x"ffffffff00000000", true, x"455555551"),
    (x"c34d5cd04d4d7454", true, x"4ccf5dd30"),
    (x"c11c7577d1714cc3", true, x"5d0d1734d"),
    (x"0d55753cd05fcf01", true, x"37cc4f70c"),
    (x"0d7407c37171df5c", true, x"315fc4c51"),
    (x"ffffffffd5555555", true, x"c5555554d"),
    (x"d34d34d3d34d34d3", true, x"73cf3cf35"),
    (x"55d5d5550c0c0c0c", true, x"1d1311dcc"),
    (x"3737373751515151", true, x"34cccccc5"),
    (x"7d77f473530cfd74", true, x"4dc7dc711"),
    (x"1f31347100df004d", true, x"0c5d5d451"),
    (x"173544f01cf3c303", true, x"1371d711c"),
    (x"d43cd107035cd53d", true, x"371147d35"),
    (x"00000000fffffffc", true, x"455555544"),
    (x"4d34d34d34d34d34", true, x"331c71c5c"),
    (x"33000033ccffffcc", true, x"455555551"),
    (x"55510055000cff00", true, x"1557c5354"),
    (x"3c4c505f14c0f4c1", true, x"15c757515"),
    (x"fd00f04d5ccc55c5", true, x"71475c1d1"),
    (x"433d0177f03f0df7", true, x"51f1d4c7d"),
    (x"34d144c0cf7d1fcc", true, x"477d3d770"),
    (x"0000000000000000", true, x"000000000"),
    (x"d34d34d34d34d34d", true, x"51c71c715"),
    (x"55555555ffffffff", true, x"71555554d"),
    (x"ffffffffffffffff", true, x"cfffffff3"),
    (x"c74f77dc715ff515", true, x"54d5d7d5c"),
    (x"71d44d0d11cf0710", true, x"334735574"),
    (x"d1f07d1d33f57170", true, x"47d5334cc"),
    (x"41f304043c0c3df3", true, x"31153313c"),
    (x"0000000015555555", true, x"055555554"),
    (x"34d34d34d34d34d3", true, x"4c71c71c1"),
    (x"0000000070707070", true, x"1c1c1c1c0"),
    (x"1000000045555555", true, x"155555554"),
    (x"c1d54fff135f4330", true, x"3577cd471"),
    (x"d1cf005170ff7747", true, x"5713544f1"),
    (x"7554d17fd415f44d", true, x"5cf14fccd"),
    (x"74fc4145017735d5", true, x"1df47f311"),
    (x"55555554fffffffc", true, x"715555534"),
    (x"d34d34d334d34d34", true, x"4c71c71c1"),
    (x"0111111100000000", true, x"004444444"),
    (x"c053f35d3f5cff51", true, x"4555dc751"),
    (x"513101475f757400", true, x"45d13d51c"),
    (x"5f154d075474530c", true, x"474cfc551"),
    (x"d345d0d1c1c374d4", true, x"5d5777734"),
    (x"441c50434d00f330", true, x"34c755dcc")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(63 downto 0);
  signal response : std_logic_vector(35 downto 0);
begin
  dut : entity work.golden_squared_paper
    port map (
      x => stimulus(31 downto 0),
      y => stimulus(63 downto 32),
      z => response(35 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 35, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
