-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a golden.vhd tb/golden_tb.vhd
--   $ ghdl --elab-run golden_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity golden_tb is
end entity golden_tb;

architecture bench of golden_tb is
  type cycle_t is record
    stimulus : std_logic_vector(63 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(39 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"ffffffffffffffff", true, x"f0ffffff0f"),
    (x"34d34d3434d34d34", true, x"153cf3c7d0"),
    (x"d3535d7f4d5d55d5", true, x"47557d13d5"),
    (x"c00ffc00c0005400", true, x"44450d5400"),
    (x"74fc1373cc500314", true, x"4f10741451"),
    (x"c34f13d117034f10", true, x"1c4d034170"),
    (x"743d04d53df5f411", true, x"1f54f470c1"),
    (x"dcf1ff5c11f5dcc3", true, x"50d0f7d045"),
    (x"0000000000000000", true, x"0000000000"),
    (x"4d34d34d4d34d34d", true, x"41cf3cf1f4"),
    (x"000040403f3f7f7f", true, x"10d5155505"),
    (x"557f7377cc3f37ff", true, x"47c5373f47"),
    (x"c41cf13ffcd0fff5", true, x"c31cc1d575"),
    (x"440751451c554717", true, x"0d4350f4d1"),
    (x"477cd0ff13133c1d", true, x"145c3575d5"),
    (x"ff50d1dd34ccff40", true, x"570715df14"),
    (x"3333333333333333", true, x"3033333303"),
    (x"d34d34d3d34d34d3", true, x"54f3cf3c71"),
    (x"55415555ffc3ffff", true, x"5d304150f5"),
    (x"0000000000000000", true, x"0000000000"),
    (x"1dc717c74f030f11", true, x"4314c741d1"),
    (x"c7153c7d301f0411", true, x"1c553c7105"),
    (x"15755d1d703dd3c4", true, x"155c7d5754"),
    (x"033434f75ccf75d4", true, x"0f05f0d345"),
    (x"cccccccccccccccc", true, x"c0cccccc0c"),
    (x"4d34d34d34d34d34", true, x"1c471c7074"),
    (x"41414141fdfdfdfd", true, x"54d111dd05"),
    (x"7cf057f0fc50dfd0", true, x"5d707143d0"),
    (x"1fdc1745531511f1", true, x"1d0745f1c1"),
    (x"dc3751d315d57330", true, x"50d4515c11"),
    (x"4c3d3d443447411d", true, x"0f50f14354"),
    (x"ffd0c4c0cc5f4104", true, x"d0d1cd10c0"),
    (x"5555555555555555", true, x"5055555505"),
    (x"d34d34d34d34d34d", true, x"4751c71c15"),
    (x"dddddd1344444445", true, x"4d155513c1"),
    (x"77777fff11111555", true, x"1745d110f5"),
    (x"043cf717c3143757", true, x"0d47457007"),
    (x"7fd05335d43531d5", true, x"55d3d45015"),
    (x"0d74f13ff03570f5", true, x"505074f075"),
    (x"f34c5040530415f0", true, x"517d500450"),
    (x"0000000055555554", true, x"0555555540"),
    (x"34d34d34d34d34d3", true, x"511c71c3c1"),
    (x"317714ff4c01c341", true, x"14c5f01d15"),
    (x"5755555555555555", true, x"5075555505"),
    (x"5d51ccfd4dc3cd77", true, x"474057c0f5"),
    (x"1df7dfcf01dcd4d0", true, x"07475d5445"),
    (x"7fff5f1d174f1505", true, x"5314577c05"),
    (x"53f30104073c41fc", true, x"14d11f4054"),
    (x"55555557ffffffff", true, x"5f055551c7"),
    (x"d34d34d334d34d34", true, x"511c71c3c1"),
    (x"fffff55555555557", true, x"5f0550f515"),
    (x"d7f5f7d5d4fdf737", true, x"d03d47f435"),
    (x"fddd37c747f33440", true, x"5d055d15f0"),
    (x"030c515750570010", true, x"070c0f3441"),
    (x"df511505550c344f", true, x"54f00d3145"),
    (x"f3f04cff33d0335d", true, x"3c577c531d"),
    (x"5555555700000003", true, x"0555555751"),
    (x"34d34d344d34d34d", true, x"1c471c7074"),
    (x"0000000055555555", true, x"0555555550"),
    (x"0ffffffff0000000", true, x"5055555505"),
    (x"f1000cd7fdd30333", true, x"5f504710c3"),
    (x"df14d3c3d1d3404d", true, x"5c7514c705"),
    (x"114073434d5dccdc", true, x"0d357c5c05"),
    (x"54dc500d474c0cf3", true, x"41f1455415"),
    (x"5555555755555557", true, x"5055555535"),
    (x"4d34d34dd34d34d3", true, x"4751c71c15"),
    (x"dfdfdcdf00000104", true, x"4344475574"),
    (x"ffff3f3f0504c4c4", true, x"50fd111d45"),
    (x"0551c3f01c0147cc", true, x"051d757054"),
    (x"7cf1d75c13d1154c", true, x"1d1fd157c4"),
    (x"dc313c7cf7dc551d", true, x"d11f43c1f4"),
    (x"d0dfd77755dd1cd3", true, x"5445f17007"),
    (x"ffffffffffffffff", true, x"f0ffffff0f"),
    (x"34d34d3434d34d34", true, x"153cf3c7d0"),
    (x"5d5554575d555457", true, x"541d547435"),
    (x"7575757557575757", true, x"5345555435"),
    (x"7d0cf0cd3343f550", true, x"1f13d04f14"),
    (x"c37d1cf1c55c0ccf", true, x"4d1d355455"),
    (x"d1dd710051d3d5ff", true, x"5411ff1505"),
    (x"10d17771d457374f", true, x"431d035715"),
    (x"fffffffc00000000", true, x"5055555414"),
    (x"4d34d34d4d34d34d", true, x"41cf3cf1f4"),
    (x"5050505011111111", true, x"1405050430"),
    (x"ffffffff00000000", true, x"5055555505"),
    (x"fc4517c4d1fc501f", true, x"d105051445"),
    (x"50443cc5d0d17317", true, x"43c7007415"),
    (x"544551ccc7ff10c4", true, x"47c13430c4"),
    (x"fdc17ff5107f110d", true, x"514f414745"),
    (x"fffffffc55555554", true, x"5f055543d4"),
    (x"d34d34d3d34d34d3", true, x"54f3cf3c71"),
    (x"cccccccc0f0f0f0f", true, x"4470f0f03c"),
    (x"f7f7f7df1f1f1f3f", true, x"53dd31710f"),
    (x"f5fc4d170dfdfd3f", true, x"543cd57047"),
    (x"f500540455dd55c0", true, x"55475750c0"),
    (x"5fdc037cdc7ccd15", true, x"5c555d5174"),
    (x"4fc3f7135301f041", true, x"5041c5f411"),
    (x"00000000fffffffc", true, x"5055555414"),
    (x"4d34d34d34d34d34", true, x"1c471c7074"),
    (x"0c0cfcfc77771715", true, x"1c51d7d574"),
    (x"f000000050000000", true, x"5050000000"),
    (x"f7435103344df357", true, x"5347744571"),
    (x"74c50f53cdfff5d3", true, x"5c0d730c43"),
    (x"d443dc410113fd30", true, x"0d74d05070"),
    (x"07507d1dccdd35df", true, x"41cd50f5d5"),
    (x"0000000300000003", true, x"0000000111"),
    (x"d34d34d34d34d34d", true, x"4751c71c15"),
    (x"3f3f3fff40404000", true, x"1c11515505"),
    (x"0000000050000000", true, x"0500000000"),
    (x"5405f41fd13753c5", true, x"50c53f1455"),
    (x"fd500413d3dfdf7d", true, x"5d7d54d315"),
    (x"07df441443711d45", true, x"07c540f114"),
    (x"51f5f1c0f1555dd4", true, x"51d7d30704"),
    (x"0000000055555554", true, x"0555555540"),
    (x"34d34d34d34d34d3", true, x"511c71c3c1"),
    (x"0000000055555555", true, x"0555555550"),
    (x"00000155ffffffff", true, x"5055574c75"),
    (x"0fcc4d115cd74303", true, x"434c0f1411"),
    (x"d1d51cfd7cd3f151", true, x"55c1774f05"),
    (x"c5155df714000d5f", true, x"4115d350c7"),
    (x"cddf5f14107ff5fc", true, x"43c0f50f54"),
    (x"55555554fffffffc", true, x"5f055543d4"),
    (x"d34d34d334d34d34", true, x"511c71c3c1"),
    (x"0f33300f40004450", true, x"05c11455f0"),
    (x"353dfff710145551", true, x"1147d05035"),
    (x"704c114d5500d0dc", true, x"1c7c03d5d4"),
    (x"7d4f1c4d50535014", true, x"5145415154"),
    (x"30005f51d4c73fc0", true, x"5015141c70"),
    (x"3cd7dd0444d3111f", true, x"4315471c05"),
    (x"d5555555c0000000", true, x"45d5555550"),
    (x"34d34d344d34d34d", true, x"1c471c7074"),
    (x"ffffffff00000000", true, x"5055555505"),
    (x"f3f3f3f304444444", true, x"501d1d15c1"),
    (x"d7c71473dd5544f5", true, x"d070f044f1"),
    (x"cfc50d3cc37ccf53", true, x"c134715705"),
    (x"0c5043f7cd501f0d", true, x"44175c0755"),
    (x"d35dd0df50f70c53", true, x"50d7d75c35"),
    (x"d5555555d5555555", true, x"5c55555505"),
    (x"4d34d34dd34d34d3", true, x"4751c71c15"),
    (x"4444444430000000", true, x"0744444440"),
    (x"f7f7d7d7f7f7d7d7", true, x"f03f3c3447"),
    (x"31733f45544d0153", true, x"15c13d30d1"),
    (x"ff31351333c41c15", true, x"7053c70551"),
    (x"171c4d0d35df5c14", true, x"153d435154"),
    (x"3c0cfd73573ccd01", true, x"1d507c5151"),
    (x"fffffffcfffffffc", true, x"f0fffffc3c"),
    (x"34d34d3434d34d34", true, x"153cf3c7d0"),
    (x"55555555ffffffff", true, x"5f055550f5"),
    (x"00000140ffd757ff", true, x"5050d4f505"),
    (x"c3d00f117c7c7410", true, x"545d705430"),
    (x"c5d4d7c5d15417c7", true, x"4f0c75c055"),
    (x"0cd4c04577ddd54c", true, x"501c755454"),
    (x"5113013d3f343f53", true, x"17c0770035"),
    (x"ffffffff00000003", true, x"5055555535"),
    (x"4d34d34d4d34d34d", true, x"41cf3cf1f4"),
    (x"10000ccc00000ccc", true, x"01000c0c0c"),
    (x"ffffffff00000000", true, x"5055555505"),
    (x"c34d5cd04d4d7454", true, x"454f415304"),
    (x"c11c7577d1714cc3", true, x"474f05c5f1"),
    (x"0d55753cd05fcf01", true, x"417c31f4f0"),
    (x"0d7407c37171df5c", true, x"1c3415cd05"),
    (x"ffffffffd5555555", true, x"d3455550f5"),
    (x"d34d34d3d34d34d3", true, x"54f3cf3c71"),
    (x"55d5d555f73737f7", true, x"5745555c35"),
    (x"3737373751515151", true, x"1745555471"),
    (x"7d77f473530cfd74", true, x"51753c34d1"),
    (x"1f31347100df004d", true, x"070734f005"),
    (x"173544f01cf3c303", true, x"14743f0141"),
    (x"d43cd107035cd53d", true, x"4305741d15"),
    (x"00000000fffffffc", true, x"5055555414"),
    (x"4d34d34d34d34d34", true, x"1c471c7074"),
    (x"3300003300000000", true, x"1001001001"),
    (x"55510055003fff00", true, x"057d350f50"),
    (x"3c4c505f14c0f4c1", true, x"145c5c1f05"),
    (x"fd00f04d5ccc55c5", true, x"5c3c5c3c74"),
    (x"433d0177f03f0df7", true, x"50747f1d07"),
    (x"34d144c0cf7d1fcc", true, x"50df540544"),
    (x"0000000000000000", true, x"0000000000"),
    (x"d34d34d34d34d34d", true, x"4751c71c15"),
    (x"55555555ffffffff", true, x"5f055550f5"),
    (x"ffffffffffffffff", true, x"f0ffffff0f"),
    (x"c74f77dc715ff515", true, x"543d53c574"),
    (x"71d44d0d11cf0710", true, x"15d00747d0"),
    (x"d1f07d1d33f57170", true, x"1f4d347134"),
    (x"41f304043c0c3df3", true, x"1c051d41c1"),
    (x"0000000015555555", true, x"0155555550"),
    (x"34d34d34d34d34d3", true, x"511c71c3c1"),
    (x"0000000005050505", true, x"0050505050"),
    (x"1000000075555555", true, x"1475555550"),
    (x"c1d54fff135f4330", true, x"0f55f45515"),
    (x"d1cf005170ff7747", true, x"55074710d1"),
    (x"7554d17fd415f44d", true, x"5541c345d5"),
    (x"74fc4145017735d5", true, x"14d4f11c05"),
    (x"55555554fffffffc", true, x"5f055543d4"),
    (x"d34d34d334d34d34", true, x"511c71c3c1"),
    (x"0111111174444444", true, x"0755555550"),
    (x"c053f35d3f0cff00", true, x"5050f1d034"),
    (x"513101475f757400", true, x"510d747470"),
    (x"5f154d075474530c", true, x"50d3441d34"),
    (x"d345d0d1c1c374d4", true, x"47c71d5314"),
    (x"441c50434d00f330", true, x"405d155501")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(63 downto 0);
  signal response : std_logic_vector(39 downto 0);
begin
  dut : entity work.golden
    port map (
      x => stimulus(31 downto 0),
      y => stimulus(63 downto 32),
      z => response(39 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 39, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
