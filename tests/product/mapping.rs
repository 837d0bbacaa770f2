//! `generate --liberty` and `--map`, on the library that is installed.

use serde_json::Value;

use crate::support::Folder;

const MAP: &str = "--liberty cells.lib --map --effort quick";

/// With the library as `cells.lib`.
fn folder() -> (Folder, String) {
    let text = std::fs::read_to_string(carryfree_synth::find_liberty().unwrap()).unwrap();
    let folder = Folder::new();
    folder.write("cells.lib", &text);
    (folder, text)
}

fn generate(folder: &Folder, options: &str) -> Value {
    let run = folder.carryfree(&format!("generate --out . --force --name dut --json {options}"));
    run.exits(0).json()["report"].take()
}

fn figures(report: &Value) -> [f64; 2] {
    ["area", "delay_ns"].map(|key| report[key].as_f64().unwrap())
}

/// It keeps its ports, passes without its library, and costs what was said.
fn check(options: &str) {
    let (folder, text) = folder();
    generate(&folder, &format!("{options} --effort quick"));
    let portable = folder.json("dut.json");
    let report = generate(&folder, &format!("{options} {MAP}"));
    for key in ["ports", "controls", "latency"] {
        assert_eq!(folder.json("dut.json")[key], portable[key], "{options}");
    }
    folder.write("cells.lib", "");
    folder.carryfree("sim dut.json --simulator icarus --vectors 300").exits(0);
    folder.carryfree("prove dut.json").exits(0).says("SAT sweeping");
    folder.write("cells.lib", text);
    let timed = folder.carryfree("synth dut.json --liberty cells.lib --json").exits(0).json();
    assert_eq!(timed["cells"], report["mapped"]["cells"], "{options}");
    for (ours, theirs) in figures(&report["mapped"]).into_iter().zip(figures(&timed)) {
        assert!((ours / theirs - 1.0).abs() < 0.02, "{options}: {ours} for {theirs}");
    }
}

#[test]
fn rows_are_mapped() {
    check("--base 2 --width 5");
    check("--base 4 --op addsub --width 3");
    check("--base 2^12 --width 2");
}

#[test]
fn formulas_are_mapped_whatever_their_ports_are_called() {
    check("--in n1,u1:s6 --in r1:u1 --expr n2=n1*u1+3;k=5;w=r1;v=n1[0]");
}

#[test]
fn designs_with_registers_are_mapped_and_leave_x_behind() {
    check("--base 2 --width 3 --stages 2 --stream");
    check("--base 2 --op accumulate --width 4");
    check("--base 2 --op serial");
    check("--in a,b:u3 --expr z:u10=accumulate(a*b) --stages 2");
}

#[test]
fn a_mapped_multiplier_has_full_adders_and_beats_the_portable_one() {
    let ((folder, _), formula) = (folder(), "--in a,b:u6 --expr z=a*b");
    generate(&folder, formula);
    let synth = folder.carryfree("synth dut.json --liberty cells.lib --json");
    let [area, delay] = figures(&synth.exits(0).json());
    let report = generate(&folder, &format!("{formula} {MAP} --emit filelist"));
    let [mapped_area, mapped_delay] = figures(&report["mapped"]);
    assert!(mapped_area * mapped_delay < 0.9 * area * delay && mapped_delay < delay);
    assert!(report["mapped"]["cells"]["FAX1"].is_u64());
    assert_eq!(folder.lint("tb/dut_models.v dut.v"), ["", "", ""]);
    folder.run("iverilog -o bench -f dut.f tb/dut_tb.v").exits(0);
    folder.run("vvp bench").exits(0).says("PASS");
    folder.carryfree("compare dut.json --liberty cells.lib").exits(0);
}

#[test]
fn a_wrong_cell_model_register_or_reference_is_not_proved() {
    let (folder, _) = folder();
    let options = format!("--base 2 --width 3 --stages 2 {MAP} --dont-use FAX1");
    let refused = |file: &str, old: &str, new: &str, words: &str| {
        let text = folder.read(file);
        folder.edit(file, old, new);
        folder.carryfree("prove dut.json").exits(1).says(words);
        folder.write(file, text);
    };
    generate(&folder, &options);
    refused("dut.v", "(x[2])", "(x[3])", "WRONG");
    refused("tb/dut_models.v", "held <= D", "held <= ~D", "WRONG");
    refused("dut.v", ".CLK(clk)", ".CLK(x[0])", "clk does not clock");
    refused("dut.v", "endmodule", "initial $finish;\nendmodule", "`initial`");
    refused("dut.json", "\"r1\"", "\"r2\"", "differs from the manifest's reference");
    refused("dut.json", " ^ ", " | ", "the manifest's reference is wrong");
    folder.carryfree("prove dut.json").exits(0);
}

#[test]
fn the_library_is_known_by_its_name_and_checksum_and_not_by_its_path() {
    let (folder, text) = folder();
    let options = "--base 2 --width 2 --map --effort quick";
    generate(&folder, &format!("{options} --liberty cells.lib"));
    let (verilog, library) = (folder.read("dut.v"), folder.json("dut.json")["library"].take());
    assert!(
        verilog.contains(&format!(
            "osu018_stdcells, checksum {}",
            library["checksum"].as_str().unwrap()
        ))
    );
    assert!(!(verilog.clone() + &folder.read("dut.json")).contains("cells.lib"));

    folder.write("sub/windows.lib", text.replace('\n', "\r\n"));
    folder.run("gzip sub/windows.lib").exits(0);
    let keys = "name = 'dut'\nbase = 2\nwidth = 2\nmap = true\neffort = 'quick'\nliberty = ['windows.lib.gz']";
    folder.write("sub/carryfree.toml", format!("[[design]]\n{keys}\n"));
    folder.carryfree("build sub/carryfree.toml").exits(0);
    assert_eq!(folder.read("sub/rtl-out/dut.v"), verilog);

    folder.write("other.lib", text.replacen("area : 32", "area : 33", 1));
    folder.carryfree("synth dut.json --liberty other.lib").exits(2).says("checksum");
    folder.carryfree("synth dut.json --target ice40").exits(2).says("without --map");
    folder
        .carryfree("synth dut.json --liberty cells.lib --dont-use INV*1")
        .exits(2)
        .says("leaves out");
}

#[test]
fn a_library_in_parts_with_its_own_units_sets_the_clock() {
    let (folder, text) = folder();
    let text = text.replace("time_unit : \"1ns\"", "time_unit : \"100ps\"");
    let (first, middle) = (text.find("cell (").unwrap(), text.find("cell (INVX1").unwrap());
    folder.write("a.lib", format!("{}}}", &text[..middle]));
    folder.write("b.lib", format!("{}{}", &text[..first], &text[middle..]));
    let options = "--in a,b:u4 --expr z=a*b --mhz 9000 --map --effort quick --liberty b.lib";
    folder.carryfree(&format!("generate {options}")).exits(2).says("no plain flip-flop");
    let report = generate(&folder, &format!("{options} --liberty a.lib"));
    assert!(report["clock"]["mhz"].as_f64().unwrap() >= 9000.0, "{report:#}");
    let timed = folder.carryfree("synth dut.json --liberty a.lib --liberty b.lib --json");
    assert_eq!(timed.exits(0).json()["reaches_asked_mhz"], true);
}

#[test]
fn a_library_tunes_only_where_it_is_named() {
    let (folder, text) = folder();
    // Its XORs are ten times the size.
    folder.write("dear.lib", text.replace("area : 56;", "area : 560;"));
    let options = "--base 4 --digits -3..3 --width 4";
    let xors = |more: &str| {
        generate(&folder, &format!("{options} {more}"));
        let verilog = folder.read("dut.v");
        (verilog.matches(" ^ ").count(), verilog, folder.json("dut.json")["ports"].take())
    };
    let (usual, tuned) = (xors(""), xors("--liberty dear.lib"));
    assert!(tuned.0 < usual.0 && tuned.2 == usual.2, "{} {}", tuned.0, usual.0);
    assert!(tuned.1.contains("parameter integer N") && tuned.1.contains("--liberty LIBRARY.lib"));
    folder.carryfree("prove dut.json").exits(0);
    let line = format!("generate --out . --name dut {options}");
    let mut command = folder.command("carryfree");
    crate::support::Run::of(command.args(line.split(' ')).env("CARRYFREE_LIBERTY", "dear.lib"))
        .exits(0);
    assert_eq!(folder.read("dut.v"), usual.1);
}

#[test]
fn what_cannot_be_mapped_is_refused_and_nothing_is_written() {
    let (folder, text) = folder();
    folder.write("damaged.lib", text.replacen("area : 32", "area : 3x", 1));
    let line = 1 + text[..text.find("area : 32").unwrap()].matches('\n').count();
    let refusals = [
        ("--map", "--map needs a library".into()),
        ("--liberty damaged.lib", format!("damaged.lib: line {line}: \"3x\"")),
        ("--liberty cells.lib --for ice40", "is for LUTs".into()),
        ("--liberty cells.lib --dont-use INV*", "no inverter".into()),
        ("--liberty cells.lib --dont-use a'b", "no pattern".into()),
        (
            "--liberty cells.lib --map --effort quick --name XOR2X1 --dont-use XN* --dont-use ?AX1",
            "name of a cell".into(),
        ),
    ];
    for (options, words) in refusals {
        folder.carryfree(&format!("generate --base 2 --width 2 {options}")).exits(2).says(&words);
    }
    folder.carryfree(&format!("generate --base 2 --width 100000 {MAP}")).exits(2).says("at most");
    assert!(!folder.path("rtl-out").exists());
}
