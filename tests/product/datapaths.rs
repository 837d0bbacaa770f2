//! The examples that join several blocks, in both simulators.

use crate::support::{Folder, repository};

/// Returns the folder, with the design's sources as arguments.
fn passes(example: &str) -> (Folder, String) {
    let folder = Folder::new();
    let text =
        std::fs::read_to_string(repository(&format!("examples/datapaths/{example}.v"))).unwrap();
    folder.write("example.v", &text);
    let mut sources = String::from("example.v");
    for command in text.lines().filter_map(|line| line.strip_prefix("// $ carryfree ")) {
        let report = folder.carryfree(&format!("{command} --json")).exits(0).json();
        sources += &format!(" {}.v", report["module"].as_str().unwrap());
    }
    folder.run(&format!("iverilog -o bench {sources}")).exits(0);
    let icarus = folder.run("vvp bench").exits(0).says("total = ");
    let quickly = "-MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
    folder
        .run(&format!("verilator --binary {quickly} --top-module {example} -o bench {sources}"))
        .exits(0);
    let verilator = folder.run(folder.path("obj_dir/bench").to_str().unwrap()).exits(0);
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
    let (folder, sources) = passes("squarer_columns");
    folder.edit("example.v", ".x63(x[68*63", ".x63(x[68*62");
    folder.run(&format!("iverilog -o bench {sources}")).exits(0);
    folder.run("vvp bench").exits(1);
}
