//! The blocks around the adder.

use serde_json::Value;

use crate::support::Folder;

fn simulates(options: &str) -> Value {
    let folder = Folder::new();
    folder.carryfree(&format!("generate {options} --name block --out .")).exits(0);
    folder.carryfree("sim block.json --simulator icarus --vectors 100").exits(0);
    let lint = folder.run("verilator --lint-only -Wall block.v").exits(0);
    assert_eq!(lint.stderr, "", "{options}");
    folder.json("block.json")
}

#[test]
fn every_block_of_cells_simulates() {
    for options in [
        "--base -2 --digits 0..2 --op sub --width 3",
        "--base -2 --digits 0..2 --op neg --width 3",
        "--base 3 --op addsub --width 3 --stages 2 --enable",
        "--base 10^9 --op addsub --width 2",
        "--base 10 --op convert --from-digits 0..9 --width 3",
        "--base 2^16 --op convert --from-digits -2^40..2^40 --width 2",
        "--base 2i --op accumulate --from-digits 0..3 --width 5",
        "--base 2^32 --op sum --operands 5 --width 2",
        "--base phi --method paper --op serial",
        "--base 2^32 --op serial",
        "--base 1000 --encoding sign-magnitude --width 2",
        "--base 256 --digits 0..256 --encoding weights:1,1,2,4,8,16,32,64,128 --width 2",
    ] {
        simulates(options);
    }
}

#[test]
fn converters_simulate_and_say_whether_carries_propagate() {
    for (options, constant_depth) in [
        ("--base 2 --op from-binary --width 16", true),
        ("--base 4 --op from-binary --width 8 --bits 16", true),
        ("--base -2 --digits 0..2 --op from-binary --width 12 --stages 2", true),
        ("--base 2i --op from-binary --bits 9 --unsigned", true),
        ("--base 1-i --op from-binary --width 16", true),
        ("--base 10 --op from-binary --width 5 --bits 16", false),
        ("--base -10 --digits 0..10 --op from-binary --width 3 --bits 20 --wrap", false),
        ("--base 10^9 --op from-binary --bits 70", false),
        ("--base 2 --op to-binary --width 16 --stages 3", false),
        ("--base 10 --op to-binary --width 9 --wrap", false),
        ("--base -3 --op to-binary --width 7 --wrap --unsigned", false),
        ("--base 2i --op to-binary --width 7 --wrap", false),
        ("--base -1+i --op to-binary --width 9", false),
    ] {
        assert_eq!(simulates(options)["window"].is_object(), constant_depth, "{options}");
    }
}

#[test]
fn a_block_that_cannot_exist_is_refused_with_the_reason() {
    let folder = Folder::new();
    let refusal = |options: &&str| {
        format!(
            "{options}\n{}",
            folder.carryfree(&format!("generate {options} --width 4")).exits(2).stderr
        )
    };
    let refusals = [
        "--base 2 --digits 0..2 --op sub",
        "--base phi --digits 0..2 --op neg",
        "--base phi --op accumulate",
        "--base 3/2 --op to-binary",
        "--base 10 --op from-binary --bits 32",
        "--base 2 --op to-binary --unsigned",
        "--base 2 --op accumulate --stages 1",
    ];
    insta::assert_snapshot!(refusals.iter().map(refusal).collect::<Vec<_>>().join("\n"));
}

#[test]
fn carry_save_blocks_are_as_shallow_as_their_compressors() {
    let folder = Folder::new();
    let estimate = |options: &str| {
        let command = format!("generate --base 2 --digits 0..2 --width 4 {options} --json");
        folder.carryfree(&command).exits(0).json()["report"]["estimate"].clone()
    };
    let (full_adder, tree) = (estimate("--y-digits 0..1"), estimate("--op sum --operands 8"));
    assert_eq!((&full_adder["luts"], &full_adder["lut_levels"]), (&2.into(), &1.into()));
    assert!(tree["delay_ns"].as_f64().unwrap() <= 3.3 * estimate("")["delay_ns"].as_f64().unwrap());
}

#[test]
fn two_stages_cut_a_decimal_adder_evenly() {
    let folder = Folder::new();
    let depth = |stages: u32| {
        folder.generate("adder", &format!("--base 10 --width 4 --stages {stages}"));
        // Inverters are no two-input gates, and a multiplexer is two levels of them.
        let script = "read_verilog adder.v; synth -flatten -noabc -top adder; aigmap t:$_MUX_; \
                      chtype -map $_NOT_ $_BUF_; opt_clean; ltp -noff";
        folder.longest_path(script)
    };
    let (whole, slice) = (depth(0), depth(2));
    assert!(10 * slice <= 6 * whole, "{slice} of {whole}");
    folder.carryfree("sim adder.json --simulator icarus --vectors 100").exits(0);
    assert!(folder.read("adder.json").contains("\"latency\": 2"));
}

#[test]
fn a_refusal_speaks_of_what_was_asked_and_its_advice_works() {
    let folder = Folder::new();
    let generate = |options: &str| folder.carryfree(&format!("generate {options}"));
    for (op, words) in [
        ("addsub --y-digits 0..1", "adder and subtractor on the digits 0..2 that takes y on 0..1"),
        ("add --y-digits -1..1", "adder on the digits 0..2 that takes y on -1..1"),
        ("accumulate --from-digits -1..1", "accumulator on the digits 0..2 that takes x on -1..1"),
    ] {
        let run =
            generate(&format!("--base 2 --width 4 --digits 0..2 --op {op}")).exits(2).says(words);
        assert!(!run.stderr.contains("conversion"), "{}", run.stderr);
        let advice = run.stderr.split("help: ").nth(1).unwrap().replace(" works", "");
        generate(&format!("--base 2 --width 4 --op {op} {advice}")).exits(0);
    }
    generate("--base 10 --digits 0..9 --width 4 --op from-binary")
        .exits(2)
        .says("--op from-binary needs digits");

    let narrow = "--op from-binary --base -4 --digits 0..4 --wrap --width";
    generate(&format!("{narrow} 1"))
        .exits(2)
        .says("help: use --width 2, or give --bits, whose word then wraps");
    generate(&format!("{narrow} 2")).exits(0);
    generate(&format!("{narrow} 1 --bits 2")).exits(0);
}
