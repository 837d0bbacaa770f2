//! The committed designs in `rtl-out`.

use crate::support::{Folder, Run, repository};

fn designs() -> Vec<(String, String)> {
    let paths =
        std::fs::read_dir(repository("rtl-out")).unwrap().map(|entry| entry.unwrap().path());
    let design = |path: std::path::PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".v")?.to_owned();
        Some((name, std::fs::read_to_string(path).unwrap()))
    };
    let designs: Vec<_> = paths.filter_map(design).collect();
    assert!(designs.len() >= 10);
    designs
}

#[test]
fn the_gallery_is_fresh() {
    let project = repository("rtl-out/carryfree.toml");
    Run::of(Folder::new().command("carryfree").args(["build", "--check"]).arg(project)).exits(0);
}

#[test]
fn a_header_makes_its_design_again() {
    let folder = Folder::new();
    let quick = ["adder", "silver_paper", "limbs", "accumulator", "read_out"];
    for (name, verilog) in designs().into_iter().filter(|design| quick.contains(&&*design.0)) {
        let command = verilog.lines().find_map(|line| line.strip_prefix("//     carryfree "));
        folder.carryfree(&command.unwrap().replace('\'', "")).exits(0);
        assert!(folder.read(&format!("rtl-out/{name}.v")) == verilog, "{name}");
    }
}

#[test]
fn no_tool_warns() {
    let folder = Folder::new();
    let slang = "import sys, pyslang\n\
                 driver = getattr(pyslang, 'driver', pyslang).Driver()\n\
                 driver.addStandardArgs()\n\
                 ready = driver.parseCommandLine('slang -Werror ' + sys.argv[1]) and driver.processOptions()\n\
                 sys.exit(not (ready and driver.parseAllSources() and driver.runFullCompilation(True)))\n";
    folder.write("slang.py", slang);
    let tools = ["verilator --lint-only -Wall", "iverilog -g2005 -Wall -o out", "python3 slang.py"];
    for (name, verilog) in designs() {
        folder.write(&format!("{name}.v"), verilog);
        for tool in tools {
            let run = folder.run(&format!("{tool} {name}.v"));
            assert!(
                !run.stderr.contains("No module named"),
                "pyslang is missing: run scripts/test"
            );
            assert_eq!(run.exits(0).stderr, "", "{tool} {name}.v");
        }
    }
    folder.write(
        "bad.v",
        "module bad (input wire [1:0] a, output wire z);\n  assign z = a[2];\nendmodule\n",
    );
    for tool in tools {
        assert_ne!(folder.run(&format!("{tool} bad.v")).stderr, "", "{tool}");
    }
}

#[test]
fn the_papers_chain_reads_as_printed() {
    let design =
        carryfree::Request::new("3/2").digits("0..4").method(carryfree::Method::Paper).width(4);
    insta::assert_snapshot!(design.name("chain").generate().unwrap().verilog());
}
