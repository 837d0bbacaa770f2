-- A self-checking test bench, written by carryfree 0.2.0. It fails at the first fault.
--
--   $ ghdl -a penney.vhd tb/penney_tb.vhd
--   $ ghdl --elab-run penney_tb
--
-- The table has the bits that the generated netlist gives, each judged by its exact value. A design
-- that is changed to give other numerals of those values fails here; `carryfree sim --simulator
-- ghdl` judges by value alone.

library ieee;
use ieee.std_logic_1164.all;

entity penney_tb is
end entity penney_tb;

architecture bench of penney_tb is
  type cycle_t is record
    stimulus : std_logic_vector(95 downto 0);
    is_due   : boolean;  -- else the results may be anything
    response : std_logic_vector(59 downto 0);
  end record;
  type cycles_t is array (natural range <>) of cycle_t;

  constant CYCLES : cycles_t := (
    (x"6db6db6db6db6db6db6db6db", true, x"db6db6db6db6fff"),
    (x"fac688fac688fac688fac688", true, x"049c97169cdfedf"),
    (x"ce4b66b759a6d0824e271386", true, x"3c07f5ff3069adb"),
    (x"60002d92000096db6db6db6d", true, x"e001b6fec496b6d"),
    (x"aec718143acb620b40003248", true, x"f8934b25ef3ff5b"),
    (x"c1782d2c5ecd11f28f4364c8", true, x"e70ce8a476ab3dd"),
    (x"bd81f32a9f2c17cdecfd910b", true, x"e31dabbde2ccfff"),
    (x"af1fccbb64b8315d93f38e47", true, x"fff030de7a6e2ff"),
    (x"924924924924924924924924", true, x"249249249249fff"),
    (x"1f58d11f58d11f58d11f58d1", true, x"e09392e2d39bfdb"),
    (x"448448a49a490d80d86db6db", true, x"fb732732632436d"),
    (x"2cb6db6c38e375db6db45b6d", true, x"df7a69249649249"),
    (x"8080588c58db9248406e4729", true, x"2790e38a91d8fcd"),
    (x"46041eb1281353195b85d35e", true, x"fcf781fb15a7b69"),
    (x"6a59b0ec0b7e2ce2c75fa13c", true, x"d80d6ca37343a79"),
    (x"fef6c8cccb3b3e0ea8bb6400", true, x"e0f18fb796f9efb"),
    (x"8e38e38e38e38e38e38e38e3", true, x"38e38e38e38efff"),
    (x"23eb1a23eb1a23eb1a23eb1a", true, x"dc1a725c5a737fb"),
    (x"b6da4db6db6d249201249249", true, x"ffffffe4fffffff"),
    (x"249249249249b6db6db6db6d", true, x"fffffffffffffff"),
    (x"05d72c14b64cb1b84b22324d", true, x"1f7bbaf7e169ad9"),
    (x"c263231e9bfd38253f25128a", true, x"e07fef7db27be4f"),
    (x"5139637734ba7c857bad5e10", true, x"c37d6aadf279249"),
    (x"2155a05d8de7af0e755a4b1a", true, x"fffece00fbc36f9"),
    (x"71c71c71c71c71c71c71c71c", true, x"c71c71c71c71fff"),
    (x"447d63447d63447d63447d63", true, x"db8b4e4b8b4e6ff"),
    (x"321321321321b21b21b21b21", true, x"e4fe4be4be4bffb"),
    (x"9f9b49967f499b46e4826ce4", true, x"207f6d67e17da6d"),
    (x"16366104b20934336d1456c5", true, x"e460efbcfdc9acf"),
    (x"ab95666c3f1709cf6458f390", true, x"fb7b6f0f9acb25f"),
    (x"8721f337566055989f88d2bc", true, x"1fffca64c9cdadb"),
    (x"bb7ec9e28c48a288f68132a9", true, x"1cf91fbff7fbef9"),
    (x"000000000000000000000000", true, x"fffffffffffffff"),
    (x"688fac688fac688fac688fac", true, x"db7169c97169edf"),
    (x"d75d75d751450c30c30c3aec", true, x"fffa69a69c73a69"),
    (x"aebaebaebaeb34d34d345145", true, x"fffe79e79e69a69"),
    (x"1082d86ec84b60406c8eb36b", true, x"e7868c31c1debff"),
    (x"9fdb1290615ced93a45ccf64", true, x"3bf75f0afd4beff"),
    (x"07a7a0b4b3b6fc055c791f64", true, x"1ffc83b3236f2c9"),
    (x"f9663170864290d26151df80", true, x"27146a8c4bed7f9"),
    (x"9249249249246db6db6db6dc", true, x"000000000001fff"),
    (x"8d11f58d11f58d11f58d11f5", true, x"3b6e2d392e2dfdb"),
    (x"0c5aef168edd26da6bb6d64c", true, x"f815329eca97769"),
    (x"b6bb6db6db6db6bb6cb6cb6c", true, x"006921923b6b6d9"),
    (x"36134166191931d60471932b", true, x"e4747f9451fabcd"),
    (x"13bfddf3dcaf212ef2d19f40", true, x"e7e48d14fddfbef"),
    (x"977dbf6b52fd4e642e2dc224", true, x"1c8a56d2fb5b6d9"),
    (x"4ced8720422941e1aa894db1", true, x"fb1773aeba9ff5b"),
    (x"924924924923924924924923", true, x"24924924924efff"),
    (x"b1a23eb1a23eb1a23eb1a23e", true, x"2765c5a727c57fb"),
    (x"db6db6da491c6db6db6e4929", true, x"fff24925b6f8fcd"),
    (x"64e7c96cbc4962575c6e3ae3", true, x"df9ca3d2c3ae76d"),
    (x"6e57590eb66ba0b8cb8e9a00", true, x"fc72e023c7dd26b"),
    (x"08d4ba8c491d74951e4820c0", true, x"fff5df918fbd7dd"),
    (x"efd69312b41aa9a06935963f", true, x"1bfb1e77c04dbd9"),
    (x"bd6d92832d7f195d003c773b", true, x"e39ddb889a7127b"),
    (x"924924924923000000000003", true, x"000924925b6a6df"),
    (x"d63447d63447d63447d63447", true, x"24e4b8b4e6f86ff"),
    (x"000000000000b6db6db6db6d", true, x"000db6db6db6b6d"),
    (x"9249249246ed6db6db6db02d", true, x"000000000fc96db"),
    (x"90102126086c72574c00430c", true, x"047e2777e45db7f"),
    (x"d36321b06c8eb55f07601634", true, x"2796cb2592f9279"),
    (x"1456519d5647a2c8f4c78d70", true, x"1c1b2937d2553ef"),
    (x"922f308c027c425879032b56", true, x"00fd07b716ebfc9"),
    (x"92492492492324924924924b", true, x"000db6db6db4b6f"),
    (x"1f58d11f58d1fac688fac688", true, x"0091111ab119f59"),
    (x"d75d75d70d5d6da6da6d96ea", true, x"fff24f24f24924f"),
    (x"ffffff1ff1ff01b018618618", true, x"ffffdbfdf7df7df"),
    (x"02d2618246c0359045a0b618", true, x"e3f3576e01efedf"),
    (x"5f1fccaa7579316ec32dd639", true, x"c7f8f8e90d45b7b"),
    (x"b383933e89f0dded3891b0fb", true, x"23875decbed36eb"),
    (x"ac9efeee65d6694efa0e8d06", true, x"fb7525f8fe4fecb"),
    (x"924924924923b6db6db6db6b", true, x"2496db6db6d824f"),
    (x"23eb1a23eb1a1f58d11f58d1", true, x"e016222356233eb"),
    (x"b5b6db6d9b2b9236db6dc864", true, x"27e036db720d34f"),
    (x"799799799799aedaedaedaed", true, x"fff24f24f24f24f"),
    (x"3258216c061d0cbb036edb48", true, x"e076700a6e2536d"),
    (x"e4f7ec2e9f4be238f9478cb7", true, x"1fee74cb5969bfb"),
    (x"e94f73784401883ac5b1cdff", true, x"1f88cfae32a7ff9"),
    (x"142b0a99f744cd895719e82d", true, x"1ffed96d26c7f69"),
    (x"0000000000046db6db6db6dc", true, x"fff6db6da6dd6df"),
    (x"447d63447d6323eb1a23eb1a", true, x"dc0ac4446ac467d"),
    (x"b40b40b40b40068068068068", true, x"fc7bf7bf7bf7bef"),
    (x"f3ef3ef3ef3e718718718718", true, x"e7f65d65d65d7dd"),
    (x"6e0a2d06b708941919360063", true, x"fcf2d92df20b76b"),
    (x"7006581b1a1cf09ad35c711d", true, x"e7f7813ab3e3af9"),
    (x"8d989b4d2e29e9ddb50cae18", true, x"1b7b7f3895dbfc9"),
    (x"dfca1577ede44929b70c5074", true, x"ff828e37e64da4f"),
    (x"000000000004924924924924", true, x"000924924b6d6df"),
    (x"688fac688fac447d63447d63", true, x"db8d58888d58acf"),
    (x"8218218218218ec8ec8ec8ec", true, x"3cf2dd2dd2ddecd"),
    (x"6ee6ee6ee7768e68e68e6936", true, x"f88f9cf9ce5de5b"),
    (x"72d6dcb1d04b26191d8e10db", true, x"c0fb412393b6f6f"),
    (x"da42428e021891ccedb25a41", true, x"2412073783fde59"),
    (x"8eecfa2479faeb1968aac32c", true, x"187b67233173aed"),
    (x"62fc46bd6086706053b42885", true, x"c78eadd09b496fb"),
    (x"000000000004000000000004", true, x"fffffffffff9fff"),
    (x"8d11f58d11f5688fac688fac", true, x"1b71ab1111abf59"),
    (x"2202208e0ed90cb0cb84b648", true, x"fc72f36b3f23769"),
    (x"d89249249249909249249249", true, x"27f25b6db6db6db"),
    (x"8eb30c34100410831d90cb6b", true, x"3fe675669c96b6f"),
    (x"b99e624be8cea32b76fdbd0e", true, x"1ff95bbcf65b3db"),
    (x"c9a80ecf084b0550d7db2188", true, x"ff7ce08eda597db"),
    (x"29e7117f34ebc7aeb215cb2f", true, x"fbff1f7bb75ffdb"),
    (x"00000000000324924924924b", true, x"fff24924924824f"),
    (x"b1a23eb1a23e8d11f58d11f5", true, x"2362356222353eb"),
    (x"16512516c96cb4db4db69b69", true, x"000d74cb4f6e2dd"),
    (x"489249249249b6db6db6db6d", true, x"fffffffffffffff"),
    (x"a6902970c05b64592ba43609", true, x"fbf73e71e34666d"),
    (x"ffd6c0218145d05d37efe9f4", true, x"078ac43a0727769"),
    (x"416cb66290d868f9cb4f4855", true, x"df8e5d049e9676d"),
    (x"6d4fadbcda50fc46e3b34aa9", true, x"ff94df8cbaf96f9"),
    (x"000000000004b6db6db6db6c", true, x"000db6db6db7b6f"),
    (x"d63447d63447b1a23eb1a23e", true, x"246446ac464667d"),
    (x"000000000000249249249249", true, x"fff249249249249"),
    (x"000000005b6d24924924db6d", true, x"fff24924a6dd6db"),
    (x"81c61ca5936535976ba24003", true, x"0309be34f64d359"),
    (x"b04f242f1bf3578f06f85885", true, x"e400cdfd966f269"),
    (x"e1b5546b3d970902514746ff", true, x"ff6e645edad824f"),
    (x"e2bcf66fe2a24c89f6d63df0", true, x"ffe6c52e3269e49"),
    (x"24924924924c6db6db6db6dc", true, x"db6924924927b6f"),
    (x"fac688fac688d63447d63447", true, x"048888d588c8acf"),
    (x"21b0c32c825ba00000a20900", true, x"ffffdbefbeefb5b"),
    (x"0ed0f5db6daeb2db2592492c", true, x"1c0dece5d6db259"),
    (x"2e0a1824d221b4d92076485c", true, x"fc02ed0f9bf1a7d"),
    (x"7fb435571874482b167094ea", true, x"dfeabfd7ac0cb5d"),
    (x"5882408f76c4d22e5f175a91", true, x"e7fe626e861e34d"),
    (x"1f0d65d7405965acd72c24b7", true, x"dffa5266ee6d2c9"),
    (x"649249249249724924924924", true, x"dfff6db6db6db6d"),
    (x"23eb1a23eb1afac688fac688", true, x"e013a13b33a1369"),
    (x"924924924924249249249249", true, x"000db6db6db6b6d"),
    (x"d97b97b97b976d5cd5cd5cd5", true, x"ff845e85ea5e65d"),
    (x"94c70b948b2395d24db096e9", true, x"231d29fd12a83cd"),
    (x"e2fe6b07a579a059f1a6e916", true, x"1f8df4825b6fa4f"),
    (x"03170964ffa5cb2b4837f234", true, x"1cfadb05abd9349"),
    (x"ad5b3bac9f6d702de70788cd", true, x"fff65f69bf4b67b"),
    (x"649249249249600000000000", true, x"dffe49249249249"),
    (x"447d63447d631f58d11f58d1", true, x"fc067427667426d"),
    (x"20c30c30c30c8e0820820820", true, x"fb8b2cb2cb6daeb"),
    (x"daedaed6ed6e6cb6cb64b64b", true, x"fff2792793f93f9"),
    (x"125ac411ba0db69a21005b4c", true, x"04fe1871d31b759"),
    (x"bef18b3ab51634fa9913a09b", true, x"e38176a742a5369"),
    (x"0e65296744b335ccef73a52a", true, x"fc1281de2f7c75d"),
    (x"3ea2b8bb2bcf51f5f0e6d253", true, x"e7f4d187fbdfe5b"),
    (x"24924924924c24924924924c", true, x"fff6db6da6dd6df"),
    (x"688fac688fac23eb1a23eb1a", true, x"df8cce84eccea4d"),
    (x"9249249249246db6db6db6db", true, x"000000000000fff"),
    (x"00004824a400249321921249", true, x"fff249369b6b649"),
    (x"80374c91c3652e0adcae8140", true, x"1cead56a925b2dd"),
    (x"c9caa8eeee1cec38a84aee67", true, x"1b0f672a855de7b"),
    (x"070b21c816637dff34ee3431", true, x"df88dfd9496ca4d"),
    (x"8cc34d2843755f61d23b58c6", true, x"1b9b313617eba6b"),
    (x"24924924924bb6db6db6db6b", true, x"fffffffffffefff"),
    (x"8d11f58d11f5447d63447d63", true, x"1bfd99d09d99b49"),
    (x"100000018618041041059659", true, x"e3ff79e71c71e79"),
    (x"924924924924924924924924", true, x"249249249249fff"),
    (x"604a65b59644a25219308369", true, x"fc13e1ef7c72bed"),
    (x"a444f99e37e6d03783438c0e", true, x"3f857ec44be53eb"),
    (x"0bb9147e41f9d096f7abe294", true, x"1fed8efcd25924d"),
    (x"46b99801de8778b78bd2e6f0", true, x"dfec3616da9376f"),
    (x"76db6db6db6d6db6db6db6db", true, x"dffe49249249249"),
    (x"b1a23eb1a23e688fac688fac", true, x"e373b33a13b3369"),
    (x"259659659259209809809008", true, x"ff7663e63e63269"),
    (x"10c10c10c10cac3ac3ac3ac3", true, x"038c08c08c08bcf"),
    (x"ad9b2c6e82e4b430206ddae8", true, x"3f66ee88cf9ffcb"),
    (x"0ff1823a17cb24aced049834", true, x"fbf551a773ebfff"),
    (x"31e3d4858dc1179d4fc55016", true, x"e7f2983542edbcf"),
    (x"f205f2ec42952956f9cdd3b3", true, x"e00174cadbd97f9"),
    (x"b6db6db6db6c924924924924", true, x"2496db6db6db24f"),
    (x"d63447d634478d11f58d11f5", true, x"3c627667427626d"),
    (x"1c70000001c7a28b6db6da28", true, x"1c7c30db6d75bef"),
    (x"b6db24924b6d924861924000", true, x"24969a7cffffb6d"),
    (x"11ca18b6026304866172960d", true, x"e31f6b2c9051a69"),
    (x"db4089bc88b5768e38723e24", true, x"e494dbec86fd649"),
    (x"a071fc00c79ed411f74b4da5", true, x"23f782fed2f92fb"),
    (x"3d8d0d6a2c91e3e7ac2ffc70", true, x"ff825f009f596f9"),
    (x"96db6db6db6d800000000000", true, x"3fff6db6db6db6d"),
    (x"fac688fac688b1a23eb1a23e", true, x"07884ecce84ea4d"),
    (x"924924924924ffffffffffff", true, x"000924924b6d6db"),
    (x"ffffffffffffffffffffffff", true, x"000000000000fff"),
    (x"82ba1bb2b964acd35b929249", true, x"3bf3303c65e6bed"),
    (x"9d3d1147b02c0cde37015508", true, x"1bf959af92cb2fb"),
    (x"d03fd19b413d3c7dda9d37c9", true, x"e3f132e2cfff6cf"),
    (x"84add50204201a92313fdbce", true, x"3ff7fbe00226fed"),
    (x"96db6db6db6d849249249249", true, x"3ffffffffffffff"),
    (x"1f58d11f58d1d63447d63447", true, x"00fd09d99d09b49"),
    (x"40940940940972d72d72d72d", true, x"c3f93f93f97faff"),
    (x"0c0000000000aedb6db6db6d", true, x"180c36db6db6b6d"),
    (x"701869a1b6dc14b35c20c8cc", true, x"c7e84dbc5fa1fef"),
    (x"a92ebf281944b81d7dba741e", true, x"1fe9d4bcd1dbb59"),
    (x"7ea8d9d04b6fd28324b91a73", true, x"e4f4d9c7ea5d7db"),
    (x"9e9df1455a5b40b9e615cae3", true, x"1fee0d3c17a877f"),
    (x"b6db6db6db6cb6db6db6db6c", true, x"000924924b6d6df"),
    (x"447d63447d63fac688fac688", true, x"fc13f23f53f33eb"),
    (x"0030c30c30c30c1041041041", true, x"ffeebcf3cf3cf7d"),
    (x"c82b566c3b753ef0396eb008", true, x"fc7e69916fefb7d"),
    (x"24d2c5805a2b25c2c92e8220", true, x"ff14a99d7afdfcb"),
    (x"8f731b87b29e6a295a70e0ba", true, x"18ffc0c7df492df"),
    (x"ec68a5ec1ecbc95a165a2ae2", true, x"1b8f5527b41abed"),
    (x"4210f08d1805a34440d8f18a", true, x"fcff8d76f69974f")
  );

  signal clk      : std_logic := '0';
  signal stimulus : std_logic_vector(95 downto 0);
  signal response : std_logic_vector(59 downto 0);
begin
  dut : entity work.penney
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
