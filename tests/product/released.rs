//! What commit 99a305c promised, and the files that it wrote. docs/compatibility.md has the promises.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Folder, repository};

const RELEASE: &str = "tests/released/99a305c";

/// Where a manifest departs from a record. It may have more keys than the record has.
fn departure(recorded: &Value, now: &Value, at: &str) -> Option<String> {
    match (recorded, now) {
        (Value::Object(keys), Value::Object(_)) => {
            keys.iter().find_map(|(key, old)| departure(old, &now[key], &format!("{at}/{key}")))
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            (0..old.len()).find_map(|i| departure(&old[i], &new[i], &format!("{at}/{i}")))
        }
        _ => (recorded != now).then(|| format!("{at} was {recorded}, and is {now}")),
    }
}

fn copy(from: &Path, folder: &Folder, to: &str) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let name = format!("{to}{}", entry.file_name().to_str().unwrap());
        match entry.path().is_dir() {
            true => copy(&entry.path(), folder, &format!("{name}/")),
            false => folder.write(&name, fs::read(entry.path()).unwrap()),
        }
    }
}

pub fn stored() -> Folder {
    let folder = Folder::new();
    copy(&repository(RELEASE), &folder, "");
    folder
}

/// The stored manifests, each with its path.
fn designs(folder: &Folder) -> Vec<(String, Value)> {
    let names = fs::read_dir(folder.path("designs")).unwrap().map(|e| e.unwrap().file_name());
    let paths = names.map(|name| format!("designs/{}", name.display()));
    let paths = paths.filter(|path| path.ends_with(".json"));
    paths.map(|path| (path.clone(), folder.json(&path))).collect()
}

fn record() -> Vec<Value> {
    let text = fs::read_to_string(repository(&format!("{RELEASE}/interfaces.jsonl"))).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn keeps_its_promises(entries: &[Value]) {
    let folder = stored();
    let broken = |entry: &Value| {
        let options = entry["options"].as_str().unwrap();
        let report = folder.carryfree(&format!("generate {options} --json")).exits(0).json();
        let now = folder.json(report["manifest"].as_str().unwrap());
        departure(&entry["manifest"], &now, "").map(|place| format!("{options}: {place}"))
    };
    assert_eq!(entries.iter().filter_map(broken).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_share_of_the_recorded_requests_keep_their_interfaces() {
    let mut entries = record();
    fastrand::Rng::with_seed(1).shuffle(&mut entries);
    let mut taken = std::collections::BTreeMap::new();
    entries.retain(|entry| {
        let count = taken.entry(entry["manifest"]["op"].to_string()).or_insert(0);
        *count += 1;
        // The search gives these two different ports.
        let goal = entry["options"].as_str().unwrap().strip_prefix("--base 4/3 --width 16");
        *count <= 2 || matches!(goal, Some("" | " --optimize area"))
    });
    assert_eq!(taken.len(), 10);
    keeps_its_promises(&entries);
}

#[test]
#[ignore = "takes some minutes"]
fn every_recorded_request_keeps_its_interface() {
    let entries = record();
    assert!(entries.len() >= 300);
    keeps_its_promises(&entries);
}

#[test]
fn a_moved_port_departs_from_the_record() {
    let recorded = json!({ "ports": [{ "digits": 20 }] });
    let place = |now: Value| departure(&recorded, &now, "");
    assert_eq!(place(json!({ "ports": [{ "digits": 20, "later": 1 }], "later": 1 })), None);
    let moved = place(json!({ "ports": [{ "digits": 19 }] }));
    assert_eq!(moved.unwrap(), "/ports/0/digits was 20, and is 19");
    assert!(place(json!({ "ports": [{ "digits": 20 }, {}] })).is_some());
    assert!(place(json!({})).is_some());
}

#[test]
fn a_stored_design_of_each_block_is_simulated_proved_and_synthesised() {
    let folder = stored();
    let designs = designs(&folder);
    assert_eq!(designs.len(), 11);
    for (path, manifest) in designs {
        folder.carryfree(&format!("sim {path} --simulator icarus --vectors 40")).exits(0);
        folder.carryfree(&format!("synth {path} --target asic")).exits(0);
        if !manifest["op"].as_str().unwrap().ends_with("-binary") {
            folder.carryfree(&format!("prove {path}")).exits(0).says("exact arithmetic");
        }
    }
}

#[test]
fn a_stored_manifest_is_read_whole() {
    for (path, stored) in designs(&stored()) {
        let read = carryfree::Manifest::from_json(&stored.to_string()).unwrap();
        assert_eq!(departure(&stored, &json!(read), &path), None);
    }
}

#[test]
fn a_stored_project_builds_over_its_files_with_the_same_ports() {
    let folder = stored();
    let before = designs(&folder);
    let report = folder.carryfree("build --json").exits(0).json();
    let built = report["designs"].as_array().unwrap();
    assert_eq!(built.len(), before.len());
    assert!(built.iter().all(|design| design["kept"] == json!([])), "{report}");
    for (path, old) in before {
        let new = folder.json(&path);
        for key in ["module", "parameter", "controls", "latency", "online_delay", "ports"] {
            assert_eq!(departure(&old[key], &new[key], key), None, "{path}");
        }
    }
}

#[test]
fn a_stored_rule_file_makes_a_design_for_every_command() {
    let folder = stored();
    for command in ["sim --simulator icarus --vectors 40", "prove", "synth"] {
        folder.carryfree(&format!("{command} --rule rule.json --width 3")).exits(0);
    }
}

#[test]
fn a_record_of_a_later_version_is_refused_by_prove_alone() {
    let folder = stored();
    let stored = folder.json("designs/running.json");
    for (pointer, key) in [("/row", "version"), ("", "plans_version")] {
        let mut later = stored.clone();
        later.pointer_mut(pointer).unwrap()[key] = json!(99);
        folder.write("designs/running.json", later.to_string());
        folder.carryfree("prove designs/running.json").exits(2).says("install a later carryfree");
        folder.carryfree("sim designs/running.json --simulator icarus --vectors 10").exits(0);
    }
}
