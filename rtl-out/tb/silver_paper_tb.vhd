-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a silver_paper.vhd tb/silver_paper_tb.vhd
--   $ ghdl --elab-run silver_paper_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity silver_paper_tb is
end entity silver_paper_tb;

architecture bench of silver_paper_tb is
  type cycle_t is record
    stimulus : std_logic_vector(95 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(59 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"ffffffffffffffffffffffff", true, x"2496db6db6db249"),
    (x"ec8ec8ec8ec8ec8ec8ec8ec8", true, x"20b6db6db6db600"),
    (x"e472472797ff3f96f96cbe49", true, x"07b2c92c967b609"),
    (x"e0001bff8000e00000000000", true, x"0792010d82c8000"),
    (x"3c8ffb0473dfe0324001f648", true, x"05b6596c36c3059"),
    (x"e0f61b043e430cf04723f240", true, x"04b64325f7c90c0"),
    (x"7c81f9058edb0fbfdbfc80c1", true, x"04f2fb6496592d9"),
    (x"678fc37ff2780cbfc9ef8e07", true, x"04965b3d9209259"),
    (x"000000000000000000000000", true, x"000000000000000"),
    (x"1d91d91d91d91d91d91d91d9", true, x"0416db6db6db6c0"),
    (x"2032036006001f91f97ff7ff", true, x"01b0db259259059"),
    (x"2493ff3df7dfe381ff1df7df", true, x"05964f2df6db2c9"),
    (x"0086fb1d91fffc0e58fc7e0b", true, x"04b2d86df7c9649"),
    (x"21820f6c96092f86c960b0cf", true, x"0482db2c97dbe49"),
    (x"25b7f8e406ff0470473f90fb", true, x"00f2df2596d9209"),
    (x"fdf240e436f91d8e587ff200", true, x"07b2496d92dbe40"),
    (x"1c71c71c71c71c71c71c71c7", true, x"01b0c30c30c3041"),
    (x"23b23b23b23b23b23b23b23b", true, x"01b6db6db6db659"),
    (x"2492d92492496db6db6db6db", true, x"05924b649249059"),
    (x"0000000000006db6db6db6db", true, x"01b6db6db6db6c0"),
    (x"0f9e0805fed823f0df6c7659", true, x"01b6432fb2d9200"),
    (x"e1f0d91d87fb1c12ff008041", true, x"04bed96413db059"),
    (x"2c96d92f92793c02f964be08", true, x"04b0db6d9649600"),
    (x"00b3d83c8fdf678e3b3db6c9", true, x"01b6f96d96cb209"),
    (x"e38e38e38e38e38e38e38e38", true, x"0d8618618618208"),
    (x"647647647647647647647647", true, x"0596db6db6db3c9"),
    (x"603603603603ff9ff9ff9ff9", true, x"0d8279279279059"),
    (x"7f86c065fec0ffb25be7fe5b", true, x"2196cbe7965b6c0"),
    (x"047e4365f2db65f649041fc1", true, x"0436c93df2db2d9"),
    (x"6782df241ecf04bedb3c71c8", true, x"0436fb6db2432d9"),
    (x"6391f90fb2182c864f64307b", true, x"04b64b65b248640"),
    (x"7ffe40e18e0061867f609058", true, x"079e5b658248600"),
    (x"6db6db6db6db6db6db6db6db", true, x"07b6db6db6db609"),
    (x"1d91d91d91d9ec8ec8ec8ec8", true, x"05b6db6db6db640"),
    (x"efbefbefb0c32cb2cb2cb2cf", true, x"07b6db6db64b2c9"),
    (x"3cf3cf3df7dfefbefbecb2cb", true, x"0cb7df7df3cf249"),
    (x"00b7f8fc805fe180481cf64f", true, x"0482cb2433df6c9"),
    (x"7fb6c96c70cbe481db3c3edb", true, x"0d92d904b2c3209"),
    (x"0393d86c11fffc02cb3c8edb", true, x"0586cb7db219649"),
    (x"fcf2382c02016c30182cbfc0", true, x"0d92db6d92496c0"),
    (x"000000000000000000000000", true, x"000000000000000"),
    (x"23b23b23b23b1d91d91d91d9", true, x"01b6db6db6db659"),
    (x"7d93cf64bffbe0b6192d9201", true, x"0d82492c9259059"),
    (x"24f24b24b24b24924b24b24b", true, x"01becbecbecbe49"),
    (x"27b659ec3e39639ec7e393cf", true, x"04b7cb61b659609"),
    (x"0f9fcbefbe5f009e79ec8ec0", true, x"0096596d93d96d9"),
    (x"6fffff27b07b25f21f04b01b", true, x"05b64b2c92fb059"),
    (x"247fc700301820f1d964bff8", true, x"01b2c92c97c9248"),
    (x"0000000000076db6db6db6df", true, x"01b6db6db6df2c9"),
    (x"64764764764723b23b23b23b", true, x"0496db6db6db649"),
    (x"fffffffdb6cb6db6db6db6c7", true, x"2192492436d92c9"),
    (x"e5ffcbfdfe59e0bed9fcf6cb", true, x"0d924b2f92d9059"),
    (x"ff9e7b7cfecf21f1df1cb2c0", true, x"079ecbefb6c90d9"),
    (x"0432796436cb2c02cf241040", true, x"00be5b65b24f2c0"),
    (x"e7b2490d92096490180c823f", true, x"07b6c9e4b6596d9"),
    (x"7cffc9639eff1cbec01c72f9", true, x"05b0c907b2df259"),
    (x"00000000000724924924924f", true, x"0092492492497c9"),
    (x"ec8ec8ec8ec8647647647647", true, x"07b6db6db6db2d9"),
    (x"000000000000249249249249", true, x"009249249249240"),
    (x"03ffffffffdbffffffffffc0", true, x"05bedb6db6cb2c0"),
    (x"0016036c00cfe01e580c07d8", true, x"0416586f92cb6d9"),
    (x"eff0d86c7e476cbec720023b", true, x"0d97c965b2c9649"),
    (x"0c32087cb20761b67be38ef8", true, x"01bedb7d82db259"),
    (x"6d9ef864003b21b6380396cf", true, x"04be5be79e79649"),
    (x"6db6db6db6dfffffffffffff", true, x"2192492492486c9"),
    (x"23b23b23b23bec8ec8ec8ec8", true, x"05b6db6db6db640"),
    (x"e7be7be7be7be39e39e3be09", true, x"0d9e49e49e79659"),
    (x"ffffff7ff7ff009008608608", true, x"0596c9659659259"),
    (x"0092c3000fc367b0c12dfe3b", true, x"01b6db0490d8209"),
    (x"3f8fc365f2f80cfe4104b238", true, x"0492d804f6d9648"),
    (x"6f81c91d87f8fcfef86c9079", true, x"0db64f24b6d82c8"),
    (x"640e7fe5f3cf24be79058ec7", true, x"0496cbe4865b3c9"),
    (x"6db6db6db6df000000000007", true, x"01b6db6db6df2c9"),
    (x"6476476476471d91d91d91d9", true, x"0496db6db6db649"),
    (x"2792492482cf6f924924861f", true, x"059e5b6db64b6c9"),
    (x"3cb3cb3cb3cb0c70c70c70c7", true, x"0433cf3cf3cf2c9"),
    (x"7c10c3fc3ef91df21ffc9258", true, x"04f6c92cb2d9600"),
    (x"e073db058ec1e19678238e7f", true, x"07b6cb64be5b609"),
    (x"e4bef93c32006416436cbfff", true, x"0796f924b3d9059"),
    (x"0c16c17cf2c3e486cf1cf61b", true, x"04b2f92fb6cbe49"),
    (x"6db6db6db6d86db6db6db6d8", true, x"07b6db6db6db048"),
    (x"ec8ec8ec8ec823b23b23b23b", true, x"05b6db6db6db640"),
    (x"25b25b25b25b0c30c30c30c3", true, x"0196c96c96c9649"),
    (x"e3fe3fe3fe3f618618618618", true, x"079619619619219"),
    (x"fc02096cfe1be43ffb24367f", true, x"0d9ed96486cb609"),
    (x"2c02081f860bec06493c70cb", true, x"05b6c867b3dbe49"),
    (x"648649249e18e4bffb041e08", true, x"079ec92cb6c1248"),
    (x"ffb60b2fffdb2497ff04303b", true, x"07b6596cb3c96d9"),
    (x"6db6db6db6d8249249249248", true, x"0592492492482c8"),
    (x"1d91d91d91d9647647647647", true, x"0496db6db6db649"),
    (x"0c30c30c30c37fb7fb7fb7fb", true, x"04f27b07b07b009"),
    (x"fcffcffcfe7f04704704703f", true, x"0596db6db6d9649"),
    (x"fc9ff823964f6fbe391f91ff", true, x"0db6d86fbecb6c9"),
    (x"fdb0016580086cbe5b6db600", true, x"0db259ed9258200"),
    (x"65fe790077f9e786d865b0db", true, x"0cb64861b2fb259"),
    (x"21fe077cf0472c70096c1643", true, x"0436490db2cb2c9"),
    (x"249249249248fffffffffff8", true, x"07b6db6db6db048"),
    (x"647647647647ec8ec8ec8ec8", true, x"07b6db6db6db2d9"),
    (x"0fb0fb1fbff82cb2cb60b601", true, x"04364f65b6dbe40"),
    (x"fc00000000006c0000000000", true, x"0d8240000000000"),
    (x"fcf61f641618018239fd824f", true, x"05921b67927b259"),
    (x"7c8e1927f6476396fffc9ec7", true, x"0792cb65b6db3c9"),
    (x"e49607e7860100b04fff91c0", true, x"0490db6416fb6c0"),
    (x"04f2c83f9259e39e790cb6df", true, x"049ed9249249609"),
    (x"24924924924f000000000007", true, x"0092492492497c9"),
    (x"ec8ec8ec8ec81d91d91d91d9", true, x"05b6db6db6db640"),
    (x"6c36036d80d8241201248048", true, x"04b24b6c82d92c8"),
    (x"25b6db6db6dbfc9249249249", true, x"07b249249249059"),
    (x"24b60bfd80ffed900f2dfed9", true, x"0790d93df64b6d9"),
    (x"ffb2400080c3ec3effe7f7fb", true, x"21b2d921b7d9009"),
    (x"20fe7f2180482477c127b60b", true, x"01b2db24be596c0"),
    (x"24bfdb7c3608fc32596fb658", true, x"0793db65f2c86c8"),
    (x"2492492492486db6db6db6d8", true, x"0592492492482c8"),
    (x"1d91d91d91d923b23b23b23b", true, x"01b6db6db6db659"),
    (x"6db6db6db6dbffffffffffff", true, x"219249249248649"),
    (x"0000000036db24924924ffff", true, x"00924924b2c8649"),
    (x"0ffe382f964167be4f20061f", true, x"04b6f96dbed9209"),
    (x"6c3edb0787f92f8ec7fc3643", true, x"059ed9241e5b059"),
    (x"e092cb279fcf04800823b27f", true, x"04864b6f92fb6c9"),
    (x"e19e7f27f0592407ffed9ff8", true, x"0590dbe49ecb600"),
    (x"249249249248249249249248", true, x"01b6db6db6db600"),
    (x"23b23b23b23b647647647647", true, x"0496db6db6db649"),
    (x"63f1c77c003fe00040e586c9", true, x"05b6cb2192482d9"),
    (x"1c91f9ffffcf25b25b6db6db", true, x"041e596d9243249"),
    (x"3c32f86d9603249003e40ef8", true, x"04924921b6f9ec0"),
    (x"3f923b2f863b2416cf2c0259", true, x"0497d86db649e59"),
    (x"3c000067f243ed9e0f0fb648", true, x"07b25be5f65b2c0"),
    (x"1f8edbefb008209e4f04127f", true, x"01b2db7c90cb659"),
    (x"ffffffffffffffffffffffff", true, x"2496db6db6db249"),
    (x"ec8ec8ec8ec8ec8ec8ec8ec8", true, x"20b6db6db6db600"),
    (x"000000000000249249249249", true, x"009249249249240"),
    (x"fcf7cf7cf7cf008208208208", true, x"04bec86c86c36d9"),
    (x"e4fe1f05b207e796c921bfc9", true, x"0d9edb6486cb649"),
    (x"e1fe190392f86037f861f6cf", true, x"05be5961b64b259"),
    (x"0382c0207fdbe796c00ff03b", true, x"04b6182596c16d9"),
    (x"64b6f9640edb2c1fdf038643", true, x"04b7d8649e7be49"),
    (x"ffffffffffffe00000000000", true, x"20b649249249059"),
    (x"1d91d91d91d91d91d91d91d9", true, x"0416db6db6db6c0"),
    (x"2082082082080c1041041041", true, x"00b249249249240"),
    (x"fcffcfe4fe4f6cb6cb64b64b", true, x"0d9edbecb649ec9"),
    (x"6013df1ff2d924b2fb0d9258", true, x"0486c96cb65b200"),
    (x"7df1c11d92cf0c76480f9049", true, x"04becb05b259649"),
    (x"05f2d823b2790cbe5f2f92d9", true, x"00b3d92fb27b640"),
    (x"1d90787f97c72cf3f8e1b009", true, x"0490596586df649"),
    (x"fffffffffff86db6db6db6d8", true, x"219249249243248"),
    (x"23b23b23b23b23b23b23b23b", true, x"01b6db6db6db659"),
    (x"6db6db6db6db6db6db6db6db", true, x"07b6db6db6db609"),
    (x"0000000012002492d96d8049", true, x"00924b65b649240"),
    (x"0dfe580386417c03f83cb058", true, x"04b6db27b25b640"),
    (x"e4b658e5fe0be4165825fe1f", true, x"0d86cb64364be49"),
    (x"0386d8e402193cfefbe59238", true, x"01b67b7d86596c8"),
    (x"6430c30430fb3ff1c91fb647", true, x"05b2c904905b249"),
    (x"ffffffffffff24924924924f", true, x"07b6db6db6db6c9"),
    (x"647647647647647647647647", true, x"0596db6db6db3c9"),
    (x"0c0000038e38000000038e38", true, x"003000003618208"),
    (x"ffffffffffff6db6db6db6db", true, x"219249249248649"),
    (x"e1f2c127bec02392fb61b24b", true, x"05964324364b2c0"),
    (x"6032787d93dfec13c1238e07", true, x"07925b6d965f2c9"),
    (x"0796cb3db1f8ec027f67f04b", true, x"0586d97cbec9040"),
    (x"2197c800be473c13c1edf278", true, x"0437db7cb7cb259"),
    (x"e00000000000ffffffffffff", true, x"20b649249249059"),
    (x"1d91d91d91d9ec8ec8ec8ec8", true, x"05b6db6db6db640"),
    (x"64be4be4b2497db1db1dbfdf", true, x"07b2cb2cb2db209"),
    (x"018018018018618618618618", true, x"019279279279248"),
    (x"3fb208fc87c72470c3ff93cb", true, x"04b2c36f905f2c9"),
    (x"07f1c11d83c1001e5b00063b", true, x"0036c93c9259059"),
    (x"0cf1cb608fc00f8ec7e0b00f", true, x"00f64b6c32cb2d9"),
    (x"ed83f9e4304b04b278e4b1f9", true, x"0590d86d86c9059"),
    (x"000000000000000000000000", true, x"000000000000000"),
    (x"23b23b23b23b1d91d91d91d9", true, x"01b6db6db6db659"),
    (x"1c70000001c76186db6db618", true, x"0437db6db6df6d9"),
    (x"6db6c30002492492fbfff6db", true, x"05924b2c9249059"),
    (x"03823b2436ff0d8ec3e0be19", true, x"00961b6c90df259"),
    (x"ffb0407c067b2d8e382d9e1b", true, x"0cb679e5b2fb259"),
    (x"6071fb0033cfec01ff27bfdb", true, x"07925b0436fb049"),
    (x"1c8ec3259e48e3f3db07fe38", true, x"05965b6cb279248"),
    (x"0000000000000db6db6db6db", true, x"0036db6db6db6c0"),
    (x"64764764764723b23b23b23b", true, x"0496db6db6db649"),
    (x"6db6db6db6dbffffffffffff", true, x"219249249248649"),
    (x"ffffffffffffffffffffffff", true, x"2496db6db6db249"),
    (x"e0f2ff3cf0783d927fe0b64b", true, x"0792796490cf640"),
    (x"7c9ec823901b043e3f00b2c0", true, x"0492fb6c96cb6c0"),
    (x"ec1fc87fb0fb1c7fc97c93c0", true, x"05b2cb3d90df6c0"),
    (x"601fcb0182181d80381fb7c7", true, x"0436d924b6cb6d9"),
    (x"000000000000049249249249", true, x"001249249249240"),
    (x"ec8ec8ec8ec8647647647647", true, x"07b6db6db6db2d9"),
    (x"2c02c02c02c03c03c03c03c0", true, x"0492c92c92c9240"),
    (x"0400000000003c9249249249", true, x"01b049249249240"),
    (x"e030c92ffff865f67f6181d8", true, x"0792db67b21b048"),
    (x"649e7f0406c37c0efb7df20f", true, x"07925965b65b6c9"),
    (x"3d9648ec36dfed80db7c8639", true, x"0cb24924924f259"),
    (x"7d8ff820b6092017df0cb659", true, x"04be592cf2c9240"),
    (x"6db6db6db6d8fffffffffff8", true, x"219249249243248"),
    (x"23b23b23b23bec8ec8ec8ec8", true, x"05b6db6db6db640"),
    (x"6d9659659659618618618618", true, x"05b659659659600"),
    (x"e4124ffc72791df278fdf241", true, x"0596d96dbec86c0"),
    (x"6597d900120f2f87db3cb6c0", true, x"0596d90cf65b2d9"),
    (x"67f0c963904f2596c92c7079", true, x"04f61b3cb61b609"),
    (x"e4765be40e41e4b60f3d9659", true, x"0d92417d92f96c0"),
    (x"21807864860363b200fc71c1", true, x"049209ed824f209")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(95 downto 0);
  signal response : std_logic_vector(59 downto 0);
begin
  dut : entity work.silver_paper
    port map (
      x => stimulus(47 downto 0),
      y => stimulus(95 downto 48),
      z => response(59 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 59, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
