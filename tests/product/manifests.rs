//! Manifests as they arrive: saved on Windows, cut short, from a later version, or hostile.

use carryfree::Manifest;
use serde_json::{Value, json};

use crate::by_hand;

#[test]
fn other_spellings_of_a_manifest_are_read() {
    let folder = by_hand::adder(2);
    let text = folder.read("adder.json");
    let mut least: Value = serde_json::from_str(&text).unwrap();
    least.as_object_mut().unwrap().remove("row");
    least["a later key"] = json!({ "is": "ignored" });
    let utf16 =
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    folder.write("adder.v", format!("\u{feff}{}", folder.read("adder.v").replace('\n', "\r\n")));
    for bytes in [least.to_string().into_bytes(), utf16, windows.into_bytes()] {
        folder.write("adder.json", bytes);
        folder.carryfree("sim adder.json --vectors 5").exits(0);
    }
    folder.carryfree("prove adder.json").exits(0);
}

#[test]
fn a_broken_manifest_is_refused_with_the_cause() {
    let folder = by_hand::adder(2);
    let text = folder.read("adder.json");
    let changed = |pointer: &str, value: Value| {
        let mut json: Value = serde_json::from_str(&text).unwrap();
        *json.pointer_mut(pointer).unwrap() = value;
        json.to_string()
    };
    let cases = [
        String::new(),
        text[..200].to_owned(),
        "module adder;".to_owned(),
        "{\"stages\": []}".to_owned(),
        changed("/format", json!(2)),
        changed("/files", json!(["gone.v"])),
        changed("/module", json!("a; exec rm")),
        changed("/ports/1/name", json!("x")),
        changed("/ports/0/digits", json!(1_000_000_000_000_u64)),
        changed("/ports/2/direction", json!("input")),
        changed("/latency", json!(1)),
        changed("/base/polynomial", json!([0, 1])),
        changed("/row/links/0/from", json!([0])),
        changed("/row/sections/0/gives/code", json!(9)),
    ];
    let messages = cases.map(|text| {
        folder.write("bad.json", text);
        folder.carryfree("synth bad.json").exits(2);
        folder.carryfree("prove bad.json").exits(2);
        folder.carryfree("sim bad.json").exits(2).stderr
    });
    insta::assert_snapshot!(messages.concat());
}

/// Every place in a JSON value.
fn pointers(value: &Value, at: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, item)| pointers(item, format!("{at}/{i}"), found)),
        Value::Object(keys) => {
            keys.iter().for_each(|(key, item)| pointers(item, format!("{at}/{key}"), found))
        }
        _ => {}
    }
    found.push(at);
}

#[test]
fn whatever_is_accepted_can_be_emitted() {
    let good: Value = serde_json::from_str(&by_hand::adder(2).read("adder.json")).unwrap();
    let mut places = Vec::new();
    pointers(&good, String::new(), &mut places);
    let odd = json!([
        null,
        0,
        -1,
        1,
        65,
        i32::MIN,
        u32::MAX,
        u64::MAX,
        "",
        "sum",
        "serial",
        "to-binary",
        "-1329227995784915872903807060280344576",
        [],
        {}
    ]);
    let mut accepted = 0;
    for (place, value) in
        places.iter().flat_map(|p| odd.as_array().unwrap().iter().map(move |v| (p, v)))
    {
        let mut json = good.clone();
        *json.pointer_mut(place).unwrap() = value.clone();
        if let Ok(manifest) = Manifest::from_json(&json.to_string()) {
            carryfree_generator::internal::row(&manifest);
            assert!(carryfree_generator::internal::testbench(&manifest).ends_with("endmodule\n"));
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}
