//! The files of `--emit`, each in the tool that it is for.

use crate::support::{Folder, Run, repository};

const WIDE: &str = "--base 2^16 --width 3";

#[test]
fn fusesoc_simulates_the_core_and_finds_it_as_a_dependency() {
    let folder = Folder::new();
    // Unquoted, YAML would read this name as a truth value.
    folder.generate("on", &format!("{WIDE} --emit core"));
    let fusesoc = |line: &str| {
        let mut command = folder.command("fusesoc");
        command
            .env("XDG_CACHE_HOME", folder.path("cache"))
            .env("XDG_DATA_HOME", folder.path("data"));
        Run::of(command.args(["--cores-root", "."]).args(line.split(' ')))
    };
    fusesoc("run --target sim ::on").exits(0).says("PASS");
    fusesoc("run --target lint ::on").exits(0);
    folder.write("top.v", "module top; on u (); endmodule\n");
    folder.write(
        "top.core",
        "CAPI=2:\nname: ::top:0\nfilesets: {rtl: {files: [top.v], file_type: verilogSource, depend: ['::on']}}\n\
         targets: {default: {filesets: [rtl], toplevel: top, flow: sim, flow_options: {tool: icarus}}}\n",
    );
    fusesoc("run ::top").exits(0);
}

#[test]
fn both_simulators_read_the_file_list() {
    let folder = Folder::new();
    folder.generate("a", &format!("{WIDE} --emit filelist"));
    folder.run("iverilog -s a -f a.f").exits(0);
    folder.carryfree(&format!("generate --name b {WIDE} --emit filelist")).exits(0);
    folder.run("verilator --lint-only -Wall -F rtl-out/b.f").exits(0);
}

fn python(folder: &Folder, script: &str) -> Run {
    Run::of(folder.command("python3").args(["-B", "-c", script]))
}

#[test]
fn the_python_module_agrees_with_icarus_in_each_kind_of_code_and_base() {
    let folder = Folder::new();
    let check = |name: &str| {
        Run::of(
            folder
                .command("python3")
                .arg("-B")
                .arg(repository("tests/data/check_ports.py"))
                .arg(name),
        )
    };
    for (name, options) in [
        ("random", "--base 2^40 --encoding sign-magnitude"),
        ("sum", "--base -2^20 --op sum --operands 3"),
        ("golden", "--base phi --method paper --encoding thermometer"),
        ("ratio", "--base 3/2 --method paper --encoding binary"),
        ("gauss", "--base -1+i --op to-binary --encoding weights:1,1,-2"),
    ] {
        folder.generate(name, &format!("{options} --width 5 --emit python"));
        check(name).exits(0).says("40 cases");
    }
    folder.edit("ratio_ports.py", "= (-3, 2)", "= (-5, 2)");
    check("ratio").exits(1).says("wrong value");

    let script = "
from fractions import Fraction
import golden_ports as golden, random_ports as wide
assert golden.Value({3: 1, -1: 1, -4: 1}) == 5
assert golden.x.value(golden.x.pack([1, 0, 0])).coordinates() == (1, 1)
assert abs(complex(golden.Value({1: 1})) - 1.618034) < 1e-6
assert int(wide.x.value(wide.x.pack([1, -2]))) == 2**40 - 2
assert wide.Value({-1: 1}) == Fraction(1, 2**40)
assert wide.Value(2**80 + 7).congruent(7, 2) and not wide.Value(2**80 + 7).congruent(7, 3)
golden.x.unpack(2)";
    python(&folder, script).exits(1).says("ValueError: digit 0 of x has the illegal code 10");
    python(&folder, "from golden_ports import x; x.pack([2])").exits(1).says("2 is not in -1..1");
}

#[test]
fn pictures_are_well_formed_and_show_the_steps() {
    let folder = Folder::new();
    for (name, options) in [
        ("near", "--base 2^16"),
        ("far", "--base 256i"),
        ("tree", "--base 2^16 --op sum --operands 40"),
        ("either", "--base 2^16 --op addsub"),
    ] {
        folder.generate(name, &format!("{options} --width 2 --emit svg,dot"));
        let drawn = folder.run(&format!("dot -Tsvg {name}.dot")).exits(0).says("position j+1");
        assert_eq!(drawn.stderr, "");
        let words = format!(
            "import xml.etree.ElementTree as x; print(*x.parse('{name}.svg').getroot().itertext())"
        );
        python(&folder, &words).exits(0).says("position j-1").says("z in ");
    }
    assert!(folder.read("near.svg").contains("65536*"));
    assert!(folder.read("far.svg").contains("from -2"));
    let converter = format!("generate {WIDE} --op to-binary --emit dot");
    folder.carryfree(&converter).exits(2).says("no cell for Graphviz");
    assert!(!folder.path("rtl-out").exists());
}

#[test]
fn each_extra_is_protected_like_the_verilog() {
    let folder = Folder::new();
    let generate = |options: &str| {
        folder.carryfree(&format!("generate --out . --name a --base 2^16 {options}"))
    };
    let all = "--emit core,filelist,python,svg,dot";
    for file in ["a.core", "a.f", "a_ports.py", "a.svg", "a.dot"] {
        folder.write(file, "mine");
        generate(&format!("--width 2 {all}")).exits(2).says("did not write it");
        assert_eq!(folder.read(file), "mine");
        generate(&format!("--width 2 {all} --force")).exits(0);
        folder.write(file, folder.read(file) + "edited");
        generate(&format!("--width 2 {all}")).exits(0);
        assert!(folder.read(&format!("{file}.edited")).ends_with("edited"));
    }
    assert!(!generate(&format!("--width 3 {all}")).exits(0).text().contains("kept"));
    generate("--width 4").exits(0).says("a_ports.py does not fit this design");
}

#[test]
fn the_python_module_shows_a_value_of_any_length() {
    let folder = Folder::new();
    folder.generate("long", "--base 2^16 --width 1024 --emit python");
    let script = "
import sys, long_ports as long
shown = [repr(long.x.value(long.x.pack([1] + [0] * 1023))), repr(long.Value({-1023: -1}))]
getattr(sys, 'set_int_max_str_digits', lambda _: None)(0)
assert shown == [str(2**16368), f'-1/{2**16368}']";
    python(&folder, script).exits(0);
}
