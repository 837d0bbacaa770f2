//! The examples that join several blocks, in both simulators.

use crate::support::{Folder, Run, repository};

/// Returns the folder, with the design's sources as arguments.
fn passes(example: &str) -> (Folder, String) {
    let folder = Folder::new();
    let text =
        std::fs::read_to_string(repository(&format!("examples/datapaths/{example}.v"))).unwrap();
    folder.write("example.v", &text);
    let mut sources = String::from("example.v");
    for command in text.lines().filter_map(|line| line.strip_prefix("// $ carryfree ")) {
        let line = format!("\"$0\" {command} --json");
        let shell = ["-c", &line, env!("CARGO_BIN_EXE_carryfree")];
        let report = Run::of(folder.command("sh").args(shell)).exits(0).json();
        sources += &format!(" {}.v", report["module"].as_str().unwrap());
    }
    folder.run(&format!("iverilog -o bench {sources}")).exits(0);
    let icarus = folder.run("vvp bench").exits(0).says(" = ");
    let verilator = folder.verilate(&format!("--top-module {example} {sources}")).exits(0);
    assert_eq!(icarus.stdout.lines().next(), verilator.stdout.lines().next());
    (folder, sources)
}

#[test]
fn a_256_bit_total_equals_verilogs_own_after_10000_cycles() {
    passes("running_total");
}

#[test]
fn complex_samples_are_summed_in_one_numeral() {
    passes("complex_total");
}

#[test]
fn sixty_four_operands_of_wide_limbs_are_summed() {
    checks_itself("squarer_columns", ".x63(x[68*63", ".x63(x[68*62");
}

/// The example passes, and fails once its own Verilog is changed so.
fn checks_itself(example: &str, old: &str, new: &str) {
    let (folder, sources) = passes(example);
    folder.edit("example.v", old, new);
    folder.run(&format!("iverilog -o bench {sources}")).exits(0);
    folder.run("vvp bench").exits(1);
}

#[test]
fn a_256_bit_montgomery_multiplier_gives_right_products() {
    checks_itself("montgomery", "{rest >> 1, next}", "{rest >> 1, 4'd0, next[509:0]}");
}

#[test]
fn an_srt_divider_gives_right_quotients_and_remainders() {
    checks_itself("srt_division", "{busy >> 1, next,", "{busy >> 1, 2'd0, next[65:0],");
}

#[test]
fn thirty_four_bcd_digits_are_added_and_subtracted() {
    checks_itself("decimal_sum", ".a(a), .b(b)", ".a(b), .b(a)");
}
