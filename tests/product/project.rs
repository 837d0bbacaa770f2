//! `build`, and the project file.

use std::fs;

use serde_json::json;

use crate::support::Folder;

const PROJECT: &str = r#"format = 1
out = "rtl"

[[design]]
name = "wide"
base = "2^16"
width = 4
stages = 1
enable = true
emit = ["core", "python"]

[[design]]
name = "ruled"
rule = "rules/two.json"
encoding = "binary"
y_digits = [0, 1]
width = 0x10
out = "other"
"#;

const SMALL: &str = "[[design]]\nname = \"a\"\nbase = 65536\nwidth = 2\n";

#[test]
fn build_writes_what_generate_writes_and_check_finds_what_is_stale() {
    let folder = Folder::new();
    folder.write("hw/carryfree.toml", PROJECT);
    folder.carryfree("explain --base 2^20 --out hw/rules/two.json").exits(0);
    folder.carryfree("build hw --check").exits(1).says("wide: stale: hw/rtl/wide.v");
    assert!(!folder.path("hw/rtl").exists());

    folder.carryfree("build hw/carryfree.toml").exits(0);
    folder.generate("wide", "--base 2^16 --width 4 --stages 1 --enable --emit python,core");
    for file in ["wide.v", "wide.json", "wide.core", "wide_ports.py"] {
        assert_eq!(folder.read(file), folder.read(&format!("hw/rtl/{file}")));
    }
    assert!(folder.read("hw/other/ruled.v").contains("--width 16"));

    let modified = || fs::metadata(folder.path("hw/rtl/wide.v")).unwrap().modified().unwrap();
    folder.write("hw/rtl/wide.v", folder.read("wide.v").replace('\n', "\r\n"));
    let before = modified();
    folder.carryfree("build hw").exits(0).says("wide: up to date");
    assert_eq!(modified(), before);
    folder.carryfree("build hw --check").exits(0);

    folder.edit("hw/rtl/wide.core", "icarus", "verilator");
    let report = folder.carryfree("build hw --check --json").exits(1).json();
    assert_eq!(report["designs"][0]["changed"], json!(["hw/rtl/wide.core"]));
    assert_eq!(report["designs"][1]["changed"], json!([]));
    folder.carryfree("build hw").exits(0).says("kept your edited file");
    assert!(
        folder
            .read("hw/rtl/wide.core.edited")
            .contains("sim\n    flow_options:\n      tool: verilator")
    );
}

#[test]
fn a_project_file_may_come_from_windows() {
    let folder = Folder::new();
    folder.write("carryfree.toml", SMALL);
    folder.carryfree("build").exits(0);
    let text = format!("\u{feff}{}", SMALL.replace('\n', "\r\n"));
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), wide] {
        folder.write("carryfree.toml", bytes);
        folder.carryfree("build --check").exits(0);
    }
}

#[test]
fn a_faulty_project_is_refused_at_its_line_and_writes_nothing() {
    let folder = Folder::new();
    let mut messages = folder.carryfree("build").exits(2).stderr + "\n";
    for text in [
        format!("{SMALL}widht = 4"),
        format!("{SMALL}colour = 4"),
        format!("{SMALL}formula = \"z = a\""),
        format!("{SMALL}for = ice40"),
        format!("{SMALL}in = \"a:s8\"\nin = \"b:s8\""),
        "[[design]]\nbase = \"phi\"\nin = \"x:d2\"\nexpr = \"z = phi*x\"".into(),
        format!("{SMALL}digits = -5..5"),
        format!("{SMALL}stages\u{a0}= 1"),
        format!("{SMALL}op = \"mul\""),
        format!("{SMALL}stages = -1"),
        format!("{SMALL}enable = 1"),
        format!("{SMALL}enable = true"),
        format!("{SMALL}op = \"neg\"\noperands = 3"),
        "[[design]]\nname = \"fir\"\nin = \"a:s8\"\nexpr = \"z = a --width\"".into(),
        "[[design]]\nin = \"a:s8\"\nexpr = \"z = a\"\nmhz = \"fast\"".into(),
        format!("{SMALL}emit = [\"core\",\n\"png\"]"),
        format!("{SMALL}y-digits = \"0..1\"\ny_digits = \"0..2\""),
        format!("{SMALL}rule = \"missing.json\""),
        format!("{SMALL}{}out = \"x/../rtl-out/\"", SMALL.replace("\"a\"", "\"A\"")),
        format!("{SMALL}[[design]]\nbase = 1\nwidth = 4"),
        format!("format = 2\nnovelty = true\n{SMALL}"),
        format!("base = 2\n{SMALL}"),
        "[design]\nbase = 2".into(),
        format!("out = {}", "[".repeat(100_000)),
        "#".repeat(2 << 20),
        "[[design]]\n".repeat(1001),
        String::new(),
    ] {
        folder.write("carryfree.toml", text);
        messages += &(folder.carryfree("build").exits(2).stderr + "\n");
        assert!(!folder.path("rtl-out").exists());
    }
    insta::assert_snapshot!(messages);
}
