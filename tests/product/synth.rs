//! `synth`, the constraints and the board example, with the real tools.

use std::fs;

use crate::by_hand;
use crate::support::{Folder, Run, repository};

/// The sum of the counts in Yosys's last statistics, for the cell types that begin so.
fn counted(log: &str, kind: &str) -> u64 {
    let statistics = log.rsplit("Printing statistics").next().unwrap();
    let lines = statistics
        .lines()
        .filter(|line| line.split_whitespace().any(|word| word.starts_with(kind)));
    lines.filter_map(|line| line.split_whitespace().find_map(|word| word.parse::<u64>().ok())).sum()
}

#[test]
fn each_fpga_family_counts_the_luts_that_yosys_does() {
    let folder = by_hand::pipeline(8);
    for (target, kind) in
        [("ice40", "SB_LUT4"), ("ecp5", "LUT4"), ("xilinx", "LUT"), ("gowin", "LUT")]
    {
        let report =
            folder.carryfree(&format!("synth adder.json --target {target} --json")).exits(0).json();
        let luts = counted(&folder.read(&format!("synth/adder-{target}/synth.log")), kind);
        assert!(luts >= 16, "{target}: {luts}");
        assert_eq!(report["luts"], luts, "{report:#}");
        // Nine digits of two bits, of which the lowest carry is a constant.
        assert!((17..=18).contains(&report["flip_flops"].as_u64().unwrap()), "{report:#}");
        assert!((1..=3).contains(&report["depth"].as_u64().unwrap()), "{report:#}");
    }
}

#[test]
fn the_kept_flow_runs_again_and_its_netlist_passes_the_same_vectors() {
    let folder = by_hand::adder(8);
    folder.carryfree("synth adder.json --target ice40 --keep kept").exits(0);
    fs::remove_file(folder.path("kept/netlist.v")).unwrap();
    folder.run("sh kept/run.sh").exits(0);
    assert!(folder.read("kept/netlist.v").contains("SB_LUT4"));
    for manifest in ["adder.json", "kept/manifest.json"] {
        folder.carryfree(&format!("sim {manifest} --vectors 300")).exits(0).says("300 vectors");
    }
}

#[test]
fn a_users_file_in_the_kept_folder_is_not_replaced() {
    let folder = by_hand::adder(2);
    folder.write("kept/prove.ys", "mine");
    folder.carryfree("prove adder.json --keep kept").exits(2).says("did not write it");
    assert_eq!(folder.read("kept/prove.ys"), "mine");
    folder.carryfree("prove adder.json --keep kept --force").exits(0);
}

#[test]
fn standard_cells_give_area_delay_and_registers() {
    let figures = |folder: Folder| {
        let report = folder.carryfree("synth adder.json --target asic --json").exits(0).json();
        ["area", "delay_ns", "flip_flops"].map(|key| report[key].as_f64().unwrap())
    };
    let ([area, delay, none], [larger, _, registers]) =
        (figures(by_hand::adder(16)), figures(by_hand::pipeline(16)));
    assert!((3000.0..9000.0).contains(&area) && (0.3..1.2).contains(&delay), "{area} {delay}");
    assert!(larger > area && (none, registers) == (0.0, 33.0), "{larger} {none} {registers}");
    let folder = by_hand::adder(2);
    folder.carryfree("synth adder.json --liberty adder.v").exits(2).says("holds no library");
    folder.carryfree("synth adder.json --target gowin --pnr").exits(2).says("not offered");
}

#[test]
fn both_families_are_placed_and_routed() {
    let folder = by_hand::pipeline(4);
    for (target, seeds) in [("ice40", 3), ("ecp5", 1)] {
        let line = format!("synth adder.json --target {target} --pnr --seeds {seeds} --json");
        let report = folder.carryfree(&line).exits(0).json();
        let mut rates: Vec<f64> =
            serde_json::from_value(report["fmax_by_seed_mhz"].clone()).unwrap();
        rates.sort_by(f64::total_cmp);
        assert_eq!((rates.len(), report["fmax_mhz"].as_f64()), (seeds, Some(rates[seeds / 2])));
        assert!((100.0..1200.0).contains(&rates[0]), "{report:#}");
        assert_eq!(report["whole_fmax_by_seed_mhz"].as_array().unwrap().len(), seeds);
        let [cells, luts, registers] =
            ["logic_cells", "luts", "flip_flops"].map(|key| report[key].as_u64().unwrap());
        assert!((luts / 2..=luts + registers).contains(&cells), "{report:#}");
    }
}

#[test]
fn a_design_without_controls_is_routed_once_and_its_equal_results_do_not_cancel() {
    let folder = Folder::new();
    let line = "synth --in a,b:u1 --expr y=a*b;z=a*b --pnr --seeds 1 --keep k --json";
    let report = folder.carryfree(line).exits(0).json();
    assert!(report["fmax_mhz"].is_f64() && report["fmax_mhz"] == report["whole_fmax_mhz"]);
    assert_eq!(folder.read("k/run.sh").matches("--seed").count(), 1);
}

#[test]
fn a_stream_is_measured_on_the_device_and_at_the_clock_that_it_is_for() {
    let folder = Folder::new();
    folder.generate("p", "--in a,b:s2 --expr z:s6=accumulate(a*b) --stream --for ice40 --mhz 90");
    let report = folder.carryfree("synth p.json --pnr --seeds 1 --json").exits(0).json();
    assert!(report["asked_mhz"] == 90.0 && report["reaches_asked_mhz"] == true, "{report:#}");
    assert!(report["whole_fmax_mhz"].is_f64() && report["control_delay_ns"].is_f64());
    let pins = folder.read("synth/p-ice40/constraints.pcf");
    assert!(pins.contains("set_io out_ready") && pins.contains("set_frequency clk 90\n"), "{pins}");
    folder.carryfree("sim synth/p-ice40/manifest.json --simulator icarus --vectors 50").exits(0);

    // A manifest may name a clock that no cell reaches.
    folder.edit("p.json", "\"mhz\": 90.0", "\"mhz\": 9000.0");
    let run = folder.carryfree("synth p.json --target asic --clock-mhz 50").exits(0);
    run.says("MISSES the 9000 MHz that it was generated for on ice40");
    let timing = folder.read("synth/p-asic/constraints.sdc");
    assert!(timing.contains("-period 20.000") && timing.contains("{in_ready* out_valid* z*}"));
}

#[test]
fn a_shift_register_takes_up_a_lut_and_ends_a_path() {
    let folder = Folder::new();
    let line = "synth --base 2 --width 4 --stages 12 --for xilinx --keep k --json";
    let report = folder.carryfree(line).exits(0).json();
    let [luts, shifting] = ["LUT", "SRL"].map(|kind| counted(&folder.read("k/synth.log"), kind));
    assert!(shifting > 0 && report["shift_registers"] == shifting, "{report:#}");
    assert!(report["luts"] == luts + shifting && report["depth"] == 1, "{report:#}");
}

#[test]
fn the_gallerys_constraints_are_fresh() {
    let folder = Folder::new();
    let gallery = fs::read_dir(repository("rtl-out")).unwrap().map(|entry| entry.unwrap().path());
    for manifest in gallery.filter(|path| path.extension().is_some_and(|end| end == "json")) {
        Run::of(
            folder.command("carryfree").args(["synth", "--constraints", "fresh"]).arg(manifest),
        )
        .exits(0);
    }
    let files = |folder: std::path::PathBuf| {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let named = paths
            .map(|path| (path.file_name().unwrap().to_owned(), fs::read_to_string(path).unwrap()));
        named.filter(|file| file.0 != "icestick.pcf").collect::<std::collections::BTreeMap<_, _>>()
    };
    let help = "for m in rtl-out/*.json; do carryfree synth $m --constraints constraints; done";
    assert!(files(repository("constraints")) == files(folder.path("fresh")), "stale; run: {help}");
}

#[test]
fn the_board_example_checks_itself_and_becomes_a_bitstream() {
    let folder = Folder::new();
    let mut build = folder.command("sh");
    build
        .arg(repository("examples/icestick/build.sh"))
        .env("CARRYFREE", env!("CARGO_BIN_EXE_carryfree"));
    Run::of(&mut build).exits(0).says("PASS: the green LED is on");
    assert!(fs::metadata(folder.path("top.bin")).unwrap().len() > 30_000);

    folder.edit("rtl-out/energy.v", ".x(x)", ".x(x | 7'd64)");
    let mut compile = folder.command("iverilog");
    compile.args(["-o", "broken", "rtl-out/energy.v"]);
    Run::of(
        compile.args(["top.v", "bench.v"].map(|name| repository("examples/icestick").join(name))),
    )
    .exits(0);
    folder.run("vvp broken").exits(1).says("red is 1");
}
