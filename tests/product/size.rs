//! What keeps large designs quick to prove and to simulate. Their times are in the benchmark.

use crate::prove::replays;
use crate::support::{Folder, Run};

#[test]
fn registers_cost_a_proof_none_of_its_sections() {
    let folder = Folder::new();
    folder.generate("sum", "--base 2 --width 4 --op sum --operands 16 --stages 2");
    folder.carryfree("prove sum.json --time-limit 300").exits(0).says("in 15 sections");
}

#[test]
fn a_large_cell_is_proved_from_excerpts_and_a_fault_in_it_is_found() {
    let folder = Folder::new();
    folder.generate("sum", "--base 10 --width 2 --op sum --operands 24 --stages 2");
    folder.carryfree("prove sum.json --keep k").exits(0).says("in 23 sections");
    assert!(!folder.read("k/claims/section1.v").contains("sum_cell"));
    Run::of(folder.command("yosys").args(["-q", "-s", "prove.ys"]).current_dir(folder.path("k")))
        .exits(0);
    let right = folder.read("sum.v");
    let middle = right.find("// Section 1: w17 ").unwrap();
    for (old, new) in [(" ^ ", " | "), (" & ", " | ")] {
        folder.write(
            "sum.v",
            format!("{}{}", &right[..middle], right[middle..].replacen(old, new, 1)),
        );
        replays(&folder, "sum.json", &folder.carryfree("prove sum.json --json").exits(1).json());
    }
}

#[test]
fn deep_logic_stands_in_procedures_and_passes_everywhere() {
    let folder = Folder::new();
    folder.generate("m", "--base 10 --op to-binary --width 60 --effort quick");
    assert!(folder.read("m.v").contains("always @* begin"));
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.carryfree("sim m.json --vectors 40").exits(0);
    folder.generate("m", "--base 2i --op from-binary --bits 300 --width 400");
    assert!(folder.read("m.v").contains("always @* begin"));
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.carryfree("sim m.json --vectors 40").exits(0);
    folder.carryfree("prove m.json").exits(0);
    folder.generate("m", "--base 10 --op from-binary --bits 36 --effort quick");
    folder.carryfree("synth m.json --keep k").exits(0);
    folder.carryfree("sim k/manifest.json --vectors 20").exits(0);
}

#[test]
fn a_long_row_is_compiled_once_by_verilator_and_is_proved() {
    let folder = Folder::new();
    folder.generate("long", "--base 2 --width 1024 --op addsub --stages 1");
    folder.carryfree("prove long.json").exits(0);
    folder.carryfree("sim long.json --simulator verilator --vectors 50").exits(0);
    let lines_of_cpp = |verilog: String| {
        let folder = Folder::new();
        folder.write("long.v", verilog);
        folder.run("verilator --cc long.v").exits(0);
        let files =
            std::fs::read_dir(folder.path("obj_dir")).unwrap().map(|entry| entry.unwrap().path());
        let cpp = files.filter(|path| path.extension().is_some_and(|ending| ending == "cpp"));
        cpp.map(|path| std::fs::read_to_string(path).unwrap().lines().count()).sum::<usize>()
    };
    let text = folder.read("long.v");
    assert!(
        3 * lines_of_cpp(text.clone())
            < lines_of_cpp(
                text.replace("/* verilator no_inline", "/*").replace("verilator public", "")
            )
    );
    folder.edit("long.v", "= z_part;", "= ~z_part;");
    folder.carryfree("prove long.json").exits(1).says("the row was changed");
}
