//! `accumulate`, held to a plain register that is written here.

use super::proofs::mutants;
use crate::support::Folder;

/// The bits of `z`, the addend in Verilog, and then in a formula with its options.
const TOTALS: [(usize, &str, &str, &str); 6] = [
    (16, "a", "a", ""),
    (9, "a*b + 3", "a*b + 3", "--stages 3 --optimize lut4"),
    (64, "a*b", "a*b", "--for ice40 --mhz 160"),
    (70, "a - b", "a - b", "--for ice40 --mhz 230"),
    (200, "(a <<< 150) + b", "(a << 150) + b", "--for ecp5 --mhz 240"),
    (24, "a + b", "a + b", "--mhz 700"),
];

fn bench(bits: usize, addend: &str, latency: u64) -> String {
    format!(
        "module check;
  reg clk = 0, rst, en, clear;
  reg signed [5:0] a, b;
  reg signed [{bits}-1:0] total [0:500];
  wire signed [{bits}-1:0] z;
  wire signed [{bits}-1:0] addend = {addend};
  integer t;
  m dut (.clk(clk), .rst(rst), .en(en), .clear(clear), .a(a), .b(b), .z(z));
  initial begin
    for (t = 1; t <= 500; t = t + 1) begin
      {{a, b}} = $random;
      rst = t == 1 || $random % 40 == 0;
      en = $random % 4 != 0;
      clear = $random % 16 == 0;
      #1 total[t] = rst ? 0 : !en ? total[t-1] : clear ? addend : total[t-1] + addend;
      clk = 1;
      #1 clk = 0;
      if (t >= {latency} && z !== total[t+1-{latency}]) $fatal(1, \"cycle %0d\", t);
    end
    $display(\"all right\");
  end
endmodule
"
    )
}

#[test]
fn a_total_shows_each_cycle_after_its_latency_and_is_proved() {
    let folder = Folder::new();
    for (bits, verilog, addend, options) in TOTALS {
        let expr = format!("z:s{bits} = accumulate({addend})");
        let report =
            folder.formula("m", "a,b:s6", &expr, &format!("{options} --json")).exits(0).json();
        folder.write("check.v", bench(bits, verilog, report["latency"].as_u64().unwrap()));
        folder.run("iverilog -g2005 -o check check.v m.v").exits(0);
        folder.run("vvp -n check").exits(0).says("all right");
        folder.carryfree("prove m.json").exits(0).says("close the totals' loops");
    }
    assert_eq!(folder.lint("m.v"), [""; 3]);
}

#[test]
fn totals_may_be_in_bcd_or_of_each_other() {
    let folder = Folder::new();
    for (inputs, expr, options) in [
        ("x:bcd1", "z:bcd3 = accumulate(x)", "--for ice40 --stages 2"),
        ("x:s4", "s:s8 = accumulate(x); t:s12 = accumulate(s); w = s*x", "--for ice40 --mhz 200"),
    ] {
        folder.formula("m", inputs, expr, options).exits(0);
        folder.bench("m", 100).exits(0).says("PASS");
        folder.carryfree("prove m.json").exits(0);
    }
}

#[test]
fn no_wrong_total_is_proved() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for options in ["--for ice40 --mhz 240", "--for ice40 --mhz 240 --stream"] {
        folder.formula("m", "x:s3", "z:s20 = accumulate(x)", options).exits(0);
        let (mut all, mut wrong) = (mutants(&folder.read("m.v")), 0);
        random.shuffle(&mut all);
        for mutant in all.iter().take(8) {
            folder.write("m.v", mutant);
            let is_wrong =
                folder.carryfree("sim m.json --simulator icarus --vectors 300").status != Some(0);
            assert!(!is_wrong || folder.carryfree("prove m.json").status == Some(1), "{mutant}");
            wrong += usize::from(is_wrong);
        }
        assert!(wrong > 3, "{options}");
    }
}

#[test]
fn a_loop_of_another_length_and_a_late_control_are_not_proved() {
    let folder = Folder::new();
    let slower =
        "reg [3:0] late; always @(posedge clk) late <= z_loop1; wire [3:0] z_before = late;";
    for (old, new, why) in [
        ("wire [3:0] z_before = z_loop1;", slower, "just one register"),
        ("z_before = z_loop1;", "z_before = {z_loop1[2:0], z_loop1[3]};", "in the cycle before"),
    ] {
        folder.formula("m", "x:u4", "z:u4 = accumulate(x)", "--for ice40").exits(0);
        folder.edit("m.v", old, new);
        folder.carryfree("prove m.json").exits(1).says(why);
    }
    folder.formula("m", "x:u32", "z:u32 = accumulate(x)", "--for ice40 --mhz 170").exits(0);
    folder.edit("m.v", "= restarts_q1 ?", "= restarts ?");
    folder.carryfree("prove m.json").exits(1).says("different numbers of registers");
}
