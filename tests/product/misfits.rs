//! A file that is not what its manifest says, or not what other tools can read.

use serde_json::json;

use crate::by_hand::{self, CELL};
use crate::support::Folder;

#[test]
fn every_command_compares_the_files_ports_with_the_manifests() {
    let folder = Folder::new();
    for (op, commands) in [
        ("to-binary", &["sim", "synth", "synth --constraints c"][..]),
        ("add", &["sim", "prove", "compare"]),
    ] {
        folder.generate("m", &format!("--base 2 --op {op} --width 8"));
        let wider = folder.read("m.v");
        folder.generate("m", &format!("--base 2 --op {op} --width 4"));
        folder.write("m.v", wider);
        for command in commands {
            let run = folder.carryfree(&format!("{command} m.json")).exits(1);
            run.says("its port x is an input of 16 bits, and the manifest has an input of 8 bits");
        }
    }
}

#[test]
fn an_open_input_fails_and_ports_that_cannot_be_read_draw_a_warning() {
    let folder = by_hand::adder(4);
    folder.edit(
        "adder.v",
        "output wire [2*(N+1)-1:0] z",
        "output wire [2*(N+1)-1:0] z, input wire test",
    );
    folder.carryfree("sim adder.json").exits(1).says("the manifest has no port test");
    let folder = by_hand::adder(4);
    folder.edit("adder.v", "2*(N+1)-1", "(N+1<<1)-1");
    folder
        .carryfree("sim adder.json --vectors 9")
        .exits(0)
        .says("warning: the ports of adder could not be read");
}

#[test]
fn a_byte_order_mark_draws_a_warning_and_generate_mends_it() {
    let folder = Folder::new();
    folder.generate("m", "--base 2 --width 3");
    let text = folder.read("m.v");
    let marked = format!("\u{feff}{text}");
    for bytes in
        [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        folder.write("m.v", bytes);
        for command in ["sim --vectors 9", "prove", "synth --constraints c"] {
            let run = folder.carryfree(&format!("{command} m.json --json")).exits(0);
            assert!(
                run.stderr.starts_with("warning: m.v begins with a byte order mark"),
                "{run:?}"
            );
            assert_eq!(run.json()["warnings"].as_array().unwrap().len(), 1);
        }
        folder.carryfree("generate --base 2 --width 3 --name m --out .").exits(0);
        assert_eq!(folder.read("m.v"), text);
    }
}

#[test]
fn a_comment_in_latin_1_is_read_and_kept_to_the_byte() {
    let folder = Folder::new();
    folder.generate("m", "--base 2 --width 3");
    let edited = [folder.read("m.v").as_bytes(), b"// gr\xf6\xdfer\n"].concat();
    folder.write("m.v", &edited);
    for command in ["sim --vectors 9", "prove", "synth"] {
        assert_eq!(folder.carryfree(&format!("{command} m.json")).exits(0).stderr, "");
    }
    folder.carryfree("generate --base 2 --width 4 --name m --out .").exits(0).says("m.v.edited");
    assert_eq!(std::fs::read(folder.path("m.v.edited")).unwrap(), edited);
}

#[test]
fn a_manifest_that_says_something_false_is_not_proved() {
    for (pointer, value, status, words) in [
        ("/window/memory", json!(1), 1, "reads the operands from 2 below to 0 above"),
        ("/window/memory", json!(3), 0, "no operand beyond the window, from 3 below"),
        ("/base/text", json!("10"), 1, "the manifest's base disagree"),
        ("/base/root/0", json!(-2.0), 1, "the manifest's base disagree"),
    ] {
        let folder =
            by_hand::adder_with(4, CELL, |json| *json.pointer_mut(pointer).unwrap() = value);
        folder.carryfree("prove adder.json").exits(status).says(words);
    }
    let folder = Folder::new();
    for (options, pointer, value, status, words) in [
        ("--base phi --width 4", "/window/anticipation", json!(1), 1, "the manifest's window"),
        ("--base 2 --op serial", "/window/memory", json!(1), 1, "the manifest's window"),
        ("--base 2 --op serial", "/latency", json!(3), 2, "no use for a latency"),
        ("--base 2 --width 4", "/parameter", json!("M"), 2, "parameter is N"),
    ] {
        folder.generate("m", options);
        let mut manifest = folder.json("m.json");
        *manifest.pointer_mut(pointer).unwrap() = value;
        folder.write("m.json", manifest.to_string());
        folder.carryfree("prove m.json").exits(status).says(words);
    }
}
