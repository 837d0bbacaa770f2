-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a read_out.vhd tb/read_out_tb.vhd
--   $ ghdl --elab-run read_out_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity read_out_tb is
end entity read_out_tb;

architecture bench of read_out_tb is
  type cycle_t is record
    stimulus : std_logic_vector(127 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(63 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"2aaeaeeec2aabba3a0a8aaac2820a8a8", true, x"822ae05331039b12"),
    (x"5050505050505c5d5d5d5d5d5fd3d111", true, x"cccccccdddddc455"),
    (x"96504a0965a42a81aa2a6545a028a921", true, x"dc4f6588097a392d"),
    (x"00539041e08513997de7b14a6c2ea296", true, x"0bc8bb3b8d953a2d"),
    (x"f13137d2e4847a5856ca586275da24b4", true, x"1122da5acda3b0da"),
    (x"710c3206dfb50d2ad38d8bf405abcd0a", true, x"8ff13b093862220d"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", true, x"0000000000000001"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"19199999999999999999999999999999", true, x"32aaaaaaaaaaaaab"),
    (x"a18a02188081a6490288889228a68882", true, x"44f17856e55a9457"),
    (x"06682a54549068a50120669801862662", true, x"119edc170c4a08d3"),
    (x"1e716ea73347436b8eab8bf77076322a", true, x"39260a81616288e9"),
    (x"8c0889f85188d3d2e486497921e9c6b5", true, x"7d6ec642d976cb0b"),
    (x"faf6a72478cae7757ba4a45d3a9bfd0c", true, x"d05e5ceb556cca10"),
    (x"99999999999999999999999999999999", true, x"aaaaaaaaaaaaaaab"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"5555555555550aaaaaaa955aaaaaaaaa", true, x"fffffec000f80001"),
    (x"a01a0a8a86868686a59426165684a5a5", true, x"40c488886dd5c967"),
    (x"2a160109550119484055690159a19848", true, x"950ff1368f31a4a6"),
    (x"dbbb6c17779383caec984e4c904f3394", true, x"16469b7cba77c7fe"),
    (x"cc08211ce65bf2bffd78796d2c5828b7", true, x"fdd3d9e81674c99a"),
    (x"cc1f77e5258427bff3068fda16e85d4f", true, x"049ee9d800814ad8"),
    (x"66666666666666666666666666666666", true, x"5555555555555555"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"0aeaaea8e8bababfef8c2a82e8eafb2a", true, x"c8219447b78698d9"),
    (x"01555555561528054555555056500555", true, x"1fffd6a3bffcdc3f"),
    (x"4142624959258aaa6415449a99994521", true, x"9737ae416798abad"),
    (x"00e4a8c0da72244b6438a9eccecef28a", true, x"fd2016e65d2beee5"),
    (x"5bbecb4177339ef8d523e63829fa9ec9", true, x"96e99fae6bcdacaf"),
    (x"99fa0483203c50c8fed3613df0468cb0", true, x"ad17c0bdf4510878"),
    (x"00000000000000000000000000000000", true, x"0000000000000000"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"555555645559a9955555555555555554", true, x"fff6fa2ffffffffe"),
    (x"849a6aaa2aaaa8696981aaaa882a04a2", true, x"9900802328005913"),
    (x"26228655a6242a00148261061aa15110", true, x"ca9e4d90575105d4"),
    (x"7926a68c3583c7a621a1b762d4a7378a", true, x"6c482814c4a35615"),
    (x"614b552f89dc12c895ae151d1838e4ef", true, x"56eb742de3751ddc"),
    (x"0443c86e095732605dfac1a3602f6b06", true, x"27e2fdf4cd043c21"),
    (x"00000000000000000000000000000002", true, x"ffffffffffffffff"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"1111111dd151554cccdddddddddf7774", true, x"55555df8055554aa"),
    (x"2c0e03fcce03eff30a0f30002082cc00", true, x"beffefbfcfffb700"),
    (x"944640964a5244a405021929158165a8", true, x"e97d5b962f2b6962"),
    (x"2f605f511ae1b1001e53b54bdb020485", true, x"c4cd0c903bb61f1b"),
    (x"938daff5e30c98b79959d309fcc375d4", true, x"b842bf99bb3f00b6"),
    (x"59cddd26abd583dc810617fd30b4c95f", true, x"b14c26839160f9fc"),
    (x"55555555555555555555555555555556", true, x"fffffffffffffffd"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"0099999888888a84088aa822aaa8001a", true, x"faa95549d41a0201"),
    (x"44444445455555555555510455555555", true, x"aaabbfffffd2ffff"),
    (x"aa2a80958985a29a1a1a60a061506aaa", true, x"087e6a2911345c01"),
    (x"636ed553be8585c85b6901d5eedba6f0", true, x"437b6aaea316b150"),
    (x"7e8ba872f5b38fca4980478edec8f356", true, x"6527277d68972e0d"),
    (x"d7277d7c6542ffa7f3159977dc501139", true, x"5e9876f606ba4c4f"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", true, x"0000000000000001"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"11111111111111111111111111111111", true, x"5555555555555555"),
    (x"814606060202000414a4202420206040", true, x"9910ef0255bdbc48"),
    (x"8522926886a6615a504a089666491998", true, x"aab18559c4dd572a"),
    (x"3f9ff27efd74cb2efdc54cee97765017", true, x"fbf719db137ae9c6"),
    (x"bc90d6c82bc8ba73c187ad433afda0f4", true, x"7c4d9d580957d042"),
    (x"6ad90ea61fb0c920c6043fadda02f0ec", true, x"12e537ec11f50efc"),
    (x"00000000000000000000000000000001", true, x"0000000000000001"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"47041143d7474c1cd7753d4551101557", true, x"a2586a846b1bd47e"),
    (x"44444111111111111111111111111111", true, x"aa95555555555555"),
    (x"9809aa1a1145549a1201aa8811254699", true, x"9e115bd930064f8b"),
    (x"bcb683951b785c1ce79bb9dd8bcf2893", true, x"787f26c3d9745f9c"),
    (x"e930ca8d04977eed94cd698dbc6d1985", true, x"afc91e6ce128852b"),
    (x"56d88082208c3e0d2099222122e7f353", true, x"d176b7f0baacae0c"),
    (x"55555555555555555555555555555556", true, x"fffffffffffffffd"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"5555595555555555555566a9a5555556", true, x"ffbfffffff427ffd"),
    (x"5555555555555755ffffffffd5555555", true, x"ffffffef00007fff"),
    (x"0842a0155899882950a8151402061020", true, x"e6479a5bb275f13c"),
    (x"01da008ec2dd0d84f46603ce0429d137", true, x"10f6f50a24ff1b52"),
    (x"165cd63d273684f02ce3c6071f313871", true, x"5c50e09fbc1240e9"),
    (x"2fafcfd6225a1860740cbc96e87dd216", true, x"b404b9249f7ca935"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", true, x"0000000000000001"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"8008090a020202000818181858585858", true, x"7deceeefe222aaaa"),
    (x"0a8000a0000aaa000080aa00a0080080", true, x"c7f3fc0ff70f3df8"),
    (x"202940a5140500a8a6081699821a0264", true, x"bb7762f14e4a70f6"),
    (x"5c2d79134284b3c1980738331c72fc07", true, x"bd746980a1e04702"),
    (x"8e207d82120e030facf87d2f8b8cfd6d", true, x"6c872eff3e8b5815"),
    (x"d74cb9cba71455bf2b854131c932eb54", true, x"676d66e79b90eeae"),
    (x"00000000000000000000000000000001", true, x"0000000000000001"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"a9250a0822084221aa22a0aa4aa02080", true, x"2ecdae6c0a3143b8"),
    (x"01010101010101010101010101010202", true, x"11111111111110ef"),
    (x"4510898a821051012aa082a44a045156", true, x"b36474d0836652dd"),
    (x"331d39ad0d1d68779999f258d1759a56", true, x"04e51529aafa5a9d"),
    (x"1db75d66792bf3efe20481c94828e40f", true, x"4ad569fbb18f59e0"),
    (x"45b74cf8b0e14350816006ddb4b89dde", true, x"aa7d7d8b941495d3"),
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"00000088888888888888aaaaaa999999", true, x"fff5555555000aab"),
    (x"66666666666666622000000444444466", true, x"55555552c002aaa5"),
    (x"9800a210aa68a5656401116648544622", true, x"9f33117761556e8b"),
    (x"95ecf93b0e3f8bd7fe2717ca348fcc05", true, x"ebedef65ee5d1803"),
    (x"a6708a6a2f3b75c707147bfc328d77ec", true, x"5750beb2265fe99c"),
    (x"b1d7bcdcfb96a84ed91a163f6241a495", true, x"9583dc273150385f"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa9", true, x"0000000000000003"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"55555555555555555555555400000000", true, x"fffffffffffe0000"),
    (x"556aa00156a0002aaa80aa0000002800", true, x"f041c3f8070fffa0"),
    (x"a150a602a482289948160498889a8928", true, x"5b4e569b6519586a"),
    (x"3412f839a9a1e168613c30ac6a0e1521", true, x"22de24d24ff40f6d"),
    (x"d1b1eda9ba93c89e3dd936bbe0052585", true, x"48c24bdb1305c2eb"),
    (x"c43ad09c8347f5921574f92398be84ee", true, x"1d3b8a2b79eb969b"),
    (x"00000000000000000000000000000002", true, x"ffffffffffffffff"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"8281822410880a02124286090004012a", true, x"686e35cf368f0209"),
    (x"0418111506524595841425100450a951", true, x"22571baea5f42b3d"),
    (x"525aaa0528614651106aa2a055aa1024", true, x"b812a59d4024e13e"),
    (x"9d7672edff7c6ad55cb5c2351e407dd2", true, x"d96d0817baf33893"),
    (x"3bff2aab095a22a07063f1432d0fee4a", true, x"df81f8a48417cfb5"),
    (x"0f58443e0891a876cd5a1f26c549df26", true, x"0a9edc29193d373d"),
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"02012098088010062840904108102010", true, x"f0b9d840a7c8e3c4"),
    (x"00000000000000000000000000000000", true, x"0000000000000000"),
    (x"628468109622564a60862481815a5508", true, x"2a23cbd538d899ee"),
    (x"deeab34265eb8e735a089db414e5fdaf", true, x"288769788dca5f04"),
    (x"24a4e7ddf942fc28b3813697b35cced8", true, x"d5e4f6f9790d8bf2"),
    (x"66cba90e65936e1603b9a3b25f1633e3", true, x"4d2f6c34f637c4fc"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa9", true, x"0000000000000003"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"a4a4949494a4a4a6a6aaaaaaaaaaa6a6", true, x"55ddd55440000045"),
    (x"aaa955f5000000aac0154150003fc000", true, x"03f2fff1079c0000"),
    (x"524616141a0022941a41051a825a8555", true, x"b9560fae193078bf"),
    (x"a5d34c6c38c92b197720a0d0c503f7ae", true, x"7483dea39b443013"),
    (x"77512b23d870bb397f7f8d1d51b937c8", true, x"ac9c275f8795c71e"),
    (x"58254febb6b2073079ffe735c8808e55", true, x"9f7987206fe2d77f"),
    (x"40000000000000000000000000000000", true, x"8000000000000000"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"600155566666200000088a64aaaaaaaa", true, x"41fd54bffd550001"),
    (x"154aa2aa0ffc5554035557a9557d76a8", true, x"742100fe0fd3f982"),
    (x"41529058185a014499865a96696964a9", true, x"9aca2919a98d3353"),
    (x"f3ce88414780421e56fd70e1f6ded75c", true, x"fe699873d17d136c"),
    (x"92c4547018bdae4f2857e45e97650838", true, x"b2e81837adeae6de"),
    (x"b9efa4e7f683c25d5a3db378d9fedb8d", true, x"6b5e07fd90862f19"),
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"34747474747c7d4c4c4c545454505353", true, x"2aaaa89888eeeccc"),
    (x"99999999999999999999999999999999", true, x"aaaaaaaaaaaaaaab"),
    (x"4669962a91a95908451419219909a880", true, x"92c8c3aeb62cae18"),
    (x"3196444b1e313bb0ab78a4519f6d8126", true, x"0da630d7256cc48d"),
    (x"4cafc275d99fa0d33e6b751acc84583b", true, x"73fb2b43f2b0fa9e"),
    (x"364e3f2645eeef914d4ca987bffe5b16", true, x"16fdaabd97297fa5"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", true, x"0000000000000001"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"81818181818181818181818181818181", true, x"8888888888888889"),
    (x"051990569596a665296a4a66649aaaaa", true, x"32ccec56b1555801"),
    (x"0095a86a58196909605258810060a094", true, x"fe21a32f4b99033e"),
    (x"60f1781ded85a56bdc696ca6bc6a5718", true, x"4164ca72433481e2"),
    (x"51aa9605c8f1afd866203a1f99901af5", true, x"c0d2e0424bd3ac13"),
    (x"f6e5d90507711a4ba00f9ec65c825f64", true, x"0f3329153fb1b7c6"),
    (x"00000000000000000000000000000001", true, x"0000000000000001"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"00000000000000000000000000000000", true, x"0000000000000000"),
    (x"919069658569aa6695645a4592684455", true, x"cc36b214f69ab2af"),
    (x"1155a4504189a642a560825526014082", true, x"5e6c8656737ed177"),
    (x"3c4120eeea9fed5285037175245a7b9c", true, x"08ba8bdab09ae95c"),
    (x"2f00203939cd0f8a31df074a0e288ad2", true, x"bfbef0f51424e953"),
    (x"d0ae2d2414ed697d83a5ebfe4b9328a7", true, x"32ce5d38769f5b96"),
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"39393939393939393939393939393939", true, x"eeeeeeeeeeeeeeef"),
    (x"a45444c888885dd2200ceddcccccc022", true, x"6e9d56d2bfd3fffb"),
    (x"44444444444444444666666666aaaa22", true, x"aaaaaaaa9555400b"),
    (x"05a585a886a590210651168a11450152", true, x"26a186bd1d455b1b"),
    (x"f17e7c0762f5e06a937ff98483372ee2", true, x"178232c0c7e981ab"),
    (x"f54fac5380561e62fb83e70b5590b8dd", true, x"374b8d32d7deeb65"),
    (x"7354be0965a0fa74da658a3292c12b47", true, x"8d6f63da164eb0aa"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa9", true, x"0000000000000003"),
    (x"4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e", true, x"7777777777777777"),
    (x"8baa5e63a9992e27961d8a77ababe862", true, x"51b32aadd45911a3"),
    (x"8a981629245868486868686864a49696", true, x"4a4aea26222255cd"),
    (x"0689a2904a89aa802669256565269116", true, x"062c4607d2f76cd5"),
    (x"f8e0dc3b322a9f78dcd12019a5480f52", true, x"dc3de8c644c2760b"),
    (x"178ef067cd3de19184bb2c826b0bc3da", true, x"570610cc95b71e01"),
    (x"0fff43b15c2040eb393377f7b44b7ad3", true, x"0079bc79f0a1a654"),
    (x"00000000000000000000000000000001", true, x"0000000000000001"),
    (x"93939393939393939393939393939393", true, x"bbbbbbbbbbbbbbbc"),
    (x"a6aa66565659aa956665655566999999", true, x"415dda0f577f4aab"),
    (x"03030303000000000000000001212222", true, x"0000000000000cab"),
    (x"96201612268a4911298a59209a16602a", true, x"cc52c574a5ab9539"),
    (x"8f2c191eb8ea3642a7d9988fbe41510a", true, x"7c325916629779cd"),
    (x"dd0d6da84738746052157f7b93d66ee6", true, x"51429ea4b785c52d"),
    (x"4206ae8fe93c66099bab488ac1877933", true, x"7027b04e92550a70"),
    (x"55555555555555555555555555555555", true, x"ffffffffffffffff"),
    (x"e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4e4", true, x"ddddddddddddddde"),
    (x"aaaaaaaaaaaaaaaaaaaaaaaaaaaa5555", true, x"00000000000001ff"),
    (x"888884888a82a0a0888888aaa840460a", true, x"559546335550288d"),
    (x"42252265116505aa5290445a818910a6", true, x"6eb75721aca88735"),
    (x"741d4129de9c2c2f14ecda8da93f4a4b", true, x"a58b2bbc5c083056"),
    (x"62045f4247b80ee65ecc155b34f87407", true, x"32c795edb07a1ea2"),
    (x"dce005f9c37bb495db4ee2f9ff807ffe", true, x"3c2f059f26aef87f")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(127 downto 0);
  signal response : std_logic_vector(63 downto 0);
begin
  dut : entity work.read_out
    port map (
      x => stimulus(127 downto 0),
      z => response(63 downto 0)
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
      check(k, CYCLES(k).is_due, "z", 63, 0);
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end loop;
    report "PASS: 200 vectors";
    wait;
  end process;
end architecture bench;
