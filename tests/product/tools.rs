//! Outside tools: missing, failing, slow or interrupted, and under odd paths.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use crate::by_hand;
use crate::support::{Folder, Run};

fn fake(folder: &Folder, script: &str) {
    folder.write("fake", format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(folder.path("fake"), fs::Permissions::from_mode(0o755)).unwrap();
}

fn until(what: &str, holds: impl Fn() -> bool) {
    let pause = || std::thread::sleep(Duration::from_millis(20));
    assert!((0..1500).any(|_| holds() || (pause(), false).1), "it never came about that {what}");
}

#[test]
fn a_missing_tool_exits_3_with_the_command_that_installs_it() {
    let folder = by_hand::adder(2);
    let without_tools =
        |line: &str| Run::of(folder.command("carryfree").args(line.split(' ')).env("PATH", ""));
    let lines = ["sim adder.json", "prove adder.json", "synth adder.json --tool yosys=./gone"];
    insta::assert_snapshot!(lines.map(|line| without_tools(line).exits(3).stderr).concat(), @r"
    error: no simulator is installed: neither iverilog nor verilator
    help: install one with `sudo apt-get install iverilog`
    error: yosys is not installed
    help: install it with `sudo apt-get install yosys`, or set its path in CARRYFREE_YOSYS
    error: the path set for yosys, ./gone, is no program
    help: install it with `sudo apt-get install yosys`, or set its path in CARRYFREE_YOSYS
    ");
    without_tools("doctor").exits(0).says("missing  yosys").says("sudo apt-get install yosys");
}

#[test]
fn doctor_finds_every_tool_that_the_tests_need() {
    for tool in
        Folder::new().carryfree("doctor --json").exits(0).json()["tools"].as_array().unwrap()
    {
        assert!(tool["found"] == true && tool["version"].is_string(), "run scripts/test: {tool:#}");
    }
}

#[test]
fn a_tools_failure_shows_the_lines_that_matter() {
    let folder = by_hand::adder(2);
    fake(&folder, "seq 1000; echo 'ERROR: out of luck'; seq 1000; exit 7");
    let run = Run::of(
        folder.command("carryfree").args(["synth", "adder.json"]).env("CARRYFREE_YOSYS", "./fake"),
    );
    insta::assert_snapshot!(run.exits(3).stderr, @r"
    error: yosys failed (exit status: 7)
      ERROR: out of luck
    help: the whole log is in synth/adder-ice40
    ");
    assert!(folder.read("synth/adder-ice40/synth.log").contains("999"));
    // A tool that does nothing and exits with 0 has proved and simulated nothing.
    fake(&folder, "exit 0");
    folder.carryfree("prove adder.json --tool yosys=./fake").exits(3);
    folder.carryfree("sim adder.json --tool vvp=./fake").exits(1).says("too few results");
    fake(&folder, "echo 'Error: no such cell'");
    folder
        .carryfree("synth adder.json --target asic --tool sta=./fake")
        .exits(3)
        .says("no such cell");
}

#[test]
fn a_design_too_big_for_the_device_is_called_so() {
    let folder = by_hand::adder(2);
    fake(
        &folder,
        "echo 'Info: \t ICESTORM_LC: 12297/ 7680   160%'; echo 'ERROR: Unable to place cell'; exit 255",
    );
    let run = folder.carryfree("synth adder.json --pnr --tool nextpnr-ice40=./fake");
    run.exits(2)
        .says("too big for the iCE40 HX8K: with its harness it needs 12297 ICESTORM_LC of 7680");
}

#[test]
fn ctrl_c_and_the_time_limit_end_a_tool_and_its_children() {
    let folder = by_hand::adder(2);
    fs::create_dir(folder.path("tmp")).unwrap();
    fake(
        &folder,
        &format!(
            "sleep 600 & echo $! > {0}.new; mv {0}.new {0}; wait",
            folder.path("child").display()
        ),
    );
    let has_ended = || {
        let status = fs::read_to_string(format!("/proc/{}/stat", folder.read("child").trim()));
        status.map_or(true, |status| status.contains(") Z "))
    };
    let mut command = folder.command("carryfree");
    command
        .args(["prove", "adder.json", "--tool", "yosys=./fake"])
        .env("TMPDIR", folder.path("tmp"));
    let mut running = command.spawn().unwrap();
    until("the tool started", || folder.path("child").exists());
    Run::of(folder.command("sh").args(["-c", &format!("kill -INT {}", running.id())])).exits(0);
    assert_eq!(running.wait().unwrap().signal(), Some(2));
    until("the tool's child ended", has_ended);

    Run::of(command.args(["--time-limit", "1"])).exits(3).says("stopped at the time limit of 1 s");
    until("the tool's child ended", has_ended);
    assert_eq!(fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
}

#[test]
fn spaces_quotes_and_other_alphabets_in_paths_do_no_harm() {
    let (folder, odd) = (Folder::new(), "it's a \"väg\"; $x 数");
    let (work, out) = (folder.path(odd), format!("{odd}/out"));
    fs::create_dir_all(work.join("tmp dir")).unwrap();
    let liberty = folder.carryfree("doctor --json").json()["tools"]
        .as_array()
        .unwrap()
        .last()
        .unwrap()["path"]
        .clone();
    fs::copy(liberty.as_str().unwrap(), work.join("my cells.lib")).unwrap();
    let run = |line: &str, paths: &[&str]| {
        let mut command = folder.command("carryfree");
        command.current_dir(&work).env("TMPDIR", work.join("tmp dir"));
        let run = Run::of(command.args(line.split(' ')).args(paths)).exits(0);
        assert_eq!(run.stderr, "", "progress is for terminals only");
    };
    let manifest = format!("{out}/a.json");
    run("generate --base -2 --digits 0..2 --method paper --width 3 --name a --out", &[&out]);
    run("sim --vectors 20", &[&manifest, "--waves", &format!("{out}/a b.vcd")]);
    run("sim --vectors 20 --simulator verilator", &[&manifest]);
    run("prove", &[&manifest, "--keep", &format!("{out}/the proof")]);
    run("synth", &[&manifest, "--liberty", "my cells.lib"]);
    assert!(work.join(out).join("synth/a-asic/netlist.v").exists());
}

#[test]
fn a_tool_that_is_too_old_is_blamed_and_not_the_design() {
    let folder = by_hand::adder(2);
    fake(
        &folder,
        "echo 'Yosys 0.13 (git sha1 8b1eafc3a)'; [ $1 = -V ] || { echo 'ERROR: no -norom'; exit 1; }",
    );
    let words = "yosys 0.13 is too old: prove needs 0.18 or later";
    folder.carryfree("prove adder.json --tool yosys=./fake").exits(3).says(words);
    folder.carryfree("doctor --tool yosys=./fake").exits(0).says("too old  yosys").says(words);

    fake(&folder, "echo 'Verilator 4.038 2020-07-11'; [ $1 = --version ]");
    let sim = |options: &str| {
        folder.carryfree(&format!("sim adder.json --tool verilator=./fake {options}"))
    };
    sim("--vectors 1000000").exits(0).says("passed in Icarus");
    sim("--simulator verilator").exits(3).says("needs 5.002 or later").says("--simulator icarus");
}

#[test]
fn the_datapath_is_routed_where_the_whole_cannot_be() {
    let folder = by_hand::pipeline(2);
    let crowded = "Info: ICESTORM_LC: 5809/ 7680 75%\nERROR: Unable to find legal placement";
    let no_room =
        "too little room on the iCE40 HX8K: with its harness it needs 5809 ICESTORM_LC of 7680";
    for (log, cause) in [(crowded, no_room), ("ERROR: lost", "failed")] {
        let fails = format!("*whole.json*) echo '{log}'; exit 255");
        fake(&folder, &format!("case \"$*\" in {fails};; esac; exec nextpnr-ice40 \"$@\""));
        let line = "synth adder.json --pnr --seeds 1 --tool nextpnr-ice40=./fake --json";
        let report = folder.carryfree(line).exits(0).says("as a whole").says(cause).json();
        assert!(report["fmax_mhz"].is_f64() && report["whole_fmax_mhz"].is_null(), "{report:#}");
    }
}

#[test]
fn a_seed_that_is_never_routed_is_given_up_for_another() {
    let folder = by_hand::pipeline(2);
    fake(
        &folder,
        "case \"$*\" in *'--seed 2 '*) exec sleep 3000;; esac; exec nextpnr-ice40 \"$@\"",
    );
    let line = "synth adder.json --pnr --seeds 2 --tool nextpnr-ice40=./fake --time-limit 600 --keep k --json";
    let report = folder.carryfree(line).exits(0).json();
    assert_eq!(report["seeds_given_up"], serde_json::json!([2]));
    assert_eq!(report["fmax_by_seed_mhz"].as_array().unwrap().len(), 2);
    assert!(
        folder.read("k/run.sh").contains("--seed 3 ")
            && !folder.read("k/run.sh").contains("--seed 2 ")
    );
}

#[test]
fn the_default_count_of_vectors_follows_the_rate_at_which_they_pass() {
    let folder = by_hand::adder(2);
    // The real results, five a second.
    fake(
        &folder,
        "mkdir quick; cp design.vvp stimulus.hex quick; (cd quick; vvp \"$@\")
         while read line; do echo $line >> response.hex; sleep 0.2; done < quick/response.hex",
    );
    let report = folder.carryfree("sim adder.json --tool vvp=./fake --json").exits(0).json();
    assert!((12..256).contains(&report["vectors"].as_u64().unwrap()), "{report:#}");
    assert_eq!(report["exhaustive"], false);
}
