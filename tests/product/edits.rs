//! Whatever file of ours is edited, the next run keeps the edit. It keeps nothing else.

use serde_json::json;

use crate::by_hand;
use crate::released::stored;
use crate::support::Folder;

/// `first` and `second` both write `file`, and differently.
#[track_caller]
fn is_guarded(folder: &Folder, first: &str, second: &str, file: &str) {
    let kept =
        |line: &str| folder.carryfree(&format!("{line} --json")).exits(0).json()["kept"].clone();
    assert_eq!([kept(first), kept(second)], [json!([]), json!([])], "{file}");
    let edited = folder.read(file) + "  \n";
    folder.write(file, &edited);
    let copies = kept(first);
    assert_eq!(copies.as_array().unwrap().len(), 1, "{file}: {copies}");
    assert_eq!(folder.read(copies[0].as_str().unwrap()), edited);
    assert_ne!(folder.read(file), edited);
    folder.write(file, &edited);
    assert_eq!(kept(&format!("{second} --force")), json!([]));
    folder.write(file, &edited);
    folder.carryfree(first).exits(0).says(&format!("{file}.edited2"));
}

#[test]
fn constraints_keep_the_users_pins() {
    let (folder, line) = (by_hand::adder(2), "synth adder.json --constraints c");
    for ending in ["pcf", "sdc", "xdc", "lpf"] {
        is_guarded(&folder, line, &format!("{line} --clock-mhz 50"), &format!("c/adder.{ending}"));
    }
}

#[test]
fn a_manifest_a_rule_a_plot_and_waves_are_guarded() {
    let folder = by_hand::adder(2);
    for (line, first, second, file) in [
        ("generate --base 2^16 --name m --out o --width", "2", "3", "o/m.json"),
        ("sim --base 2^16 --name m --out p --vectors 2 --width", "2", "3", "p/m.v"),
        ("explain --out rule.json --base", "2", "3", "rule.json"),
        ("search --time-limit 0.5 --out found.json --base", "2", "-2", "found.json"),
        ("compare --base 2 --svg plot.svg --widths", "1", "2", "plot.svg"),
        ("sim adder.json --waves w.vcd --vectors", "2", "3", "w.vcd"),
    ] {
        is_guarded(&folder, &format!("{line} {first}"), &format!("{line} {second}"), file);
    }
}

#[test]
fn a_kept_script_is_guarded_and_stays_when_no_run_needs_it() {
    let folder = by_hand::adder(2);
    is_guarded(
        &folder,
        "prove adder.json --keep p",
        "prove --base 2^16 --width 2 --keep p",
        "p/prove.ys",
    );
    is_guarded(
        &folder,
        "synth adder.json --keep s",
        "synth adder.json --target ecp5 --keep s",
        "s/synth.ys",
    );
    folder.edit("s/constraints.pcf", "J3", "K3");
    folder.run("sh s/run.sh").exits(0);
    let run = folder.carryfree("synth adder.json --target ecp5 --keep s --json").exits(0);
    assert_eq!(run.json()["kept"], json!([]));
    assert!(folder.read("s/constraints.pcf").contains("K3") && !folder.path("s/models.v").exists());
}

#[test]
fn one_kind_of_our_files_does_not_replace_another() {
    let folder = Folder::new();
    folder.generate("m", "--base 2^16 --width 2");
    folder.carryfree("explain --base 2 --out m.json").exits(2).says("--force");
    folder.carryfree("explain --base 2 --out r.json").exits(0);
    folder
        .carryfree("generate --base 2^16 --width 2 --name r --out .")
        .exits(0)
        .says("r.json.edited");
}

#[test]
fn an_edit_to_a_released_manifest_or_rule_is_kept() {
    let folder = stored();
    folder.edit("designs/running.json", "\"memory\": ", "\"memory\": 1");
    let built = folder.carryfree("build").exits(0).says("running.json.edited");
    assert_eq!(built.text().matches("kept your edited file").count(), 1);
    folder.carryfree("explain --base 2 --out rule.json").exits(0).says("rule.json.edited");
}
