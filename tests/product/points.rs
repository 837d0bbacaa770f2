//! Digits outside the integers, and cells that span a block.

use serde_json::json;

use crate::support::{Folder, Run, repository};

const EISENSTEIN: &str = "--base eisenstein --digits {0,±1,±omega,±omega^2}";
const NINE: &str = "--base 2i --digits {0,±1,±i,±(1+i),±(1-i)}";
const PENNEY: &str = "--base -1+i --digits {0,1,-1,i,-i}";

/// It passes every check, and draws no warning.
fn check(options: &str) -> Folder {
    let folder = Folder::new();
    folder.generate("dut", options);
    folder.carryfree("sim dut.json --simulator icarus --vectors 200").exits(0);
    folder.carryfree("prove dut.json").exits(0);
    folder.bench("dut", 60).exits(0).says("PASS");
    assert_eq!(folder.lint("dut.v"), ["", "", ""], "{options}");
    folder
}

/// Inverts the lowest bit that the cell gives, for some operands.
fn spoil(folder: &Folder) {
    let text = folder.read("dut.v");
    let line = text.lines().find(|line| line.starts_with("  assign z[0] = ")).unwrap();
    folder.edit(
        "dut.v",
        line,
        &line.replacen("= ", "= (x[0] & y[1]) ^ (", 1).replacen(';', ");", 1),
    );
}

fn assert_wrong(folder: &Folder) {
    folder.carryfree("sim dut.json --simulator icarus --vectors 200").exits(1);
    folder.bench("dut", 60).exits(1).says("FAIL");
    let report = folder.carryfree("prove dut.json --json").exits(1).json();
    assert_eq!(report["verdict"], "wrong");
    let operands = report["counterexample"]["apply"][0].as_str().unwrap();
    folder.carryfree(&format!("sim dut.json --simulator icarus --apply {operands}")).exits(1);
}

#[test]
fn the_eisenstein_adder_is_right_and_a_broken_one_is_caught() {
    let folder = check(&format!("{EISENSTEIN} --width 6 --emit svg,dot,core"));
    let z = folder.json("dut.json")["ports"][2].take();
    let coordinates = json!([[0, 0], [-1, 0], [-1, -1], [-2, -1], [2, 1], [1, 1], [1, 0], [0, 0]]);
    let wanted = json!({"name": "z", "direction": "output", "digits": 9, "lowest": 0, "coordinates": coordinates, "denominator": 1});
    assert_eq!(z, wanted);
    folder.carryfree("synth dut.json --target ice40").exits(0);
    spoil(&folder);
    assert_wrong(&folder);
}

#[test]
fn a_long_window_is_proved_stage_by_stage_and_its_marks_are_not_trusted() {
    let folder = check(
        "--base x^2+2x+3 --digits {0,±1,±(beta+1),-beta-2} --op sub --width 4 --effort quick",
    );
    folder.carryfree("prove dut.json").exits(0).says(" sections (");
    // Were each code allowed above no mark but 0, the next stage's claim would assume too much.
    let mut edited = folder.json("dut.json");
    let codes = edited["row"]["codes"].as_array_mut().unwrap();
    let marked =
        codes.iter_mut().find(|code| code["marked"]["mark_bits"].as_u64() > Some(0)).unwrap();
    marked["marked"]["below"].as_array_mut().unwrap().fill(json!(1));
    folder.write("dut.json", edited.to_string());
    assert!(!folder.carryfree("prove dut.json --time-limit 3").stdout.contains(" sections ("));
}

#[test]
fn digits_with_a_denominator_are_subtracted_summed_pipelined_and_mapped() {
    let folder = check(&format!("{NINE} --op sum --operands 3 --width 3 --stages 2 --stream"));
    assert!(
        folder.json("dut.json")["ports"]
            .as_array()
            .unwrap()
            .iter()
            .all(|port| port["denominator"] == 2)
    );
    let folder = check(&format!("{NINE} --op sub --width 2"));
    folder.write("cells.lib", std::fs::read(carryfree_synth::find_liberty().unwrap()).unwrap());
    for span in [1, 2] {
        folder.generate(
            "dut",
            &format!("{NINE} --width 2 --span {span} --liberty cells.lib --map --effort quick"),
        );
        folder.carryfree("prove dut.json").exits(0);
    }
}

#[test]
fn a_manifest_with_other_coordinates_is_refused_or_fails() {
    let folder = Folder::new();
    folder.generate("dut", &format!("{NINE} --width 3"));
    let good = folder.json("dut.json");
    let changes = [
        ("/ports/2/coordinates/1", json!([2, 1]), 1, "wrong value"),
        ("/ports/2/denominator", json!(4), 2, "the same denominator"),
        ("/ports/0/coordinates/1", json!([2]), 2, "coordinates"),
        ("/ports/0/coordinates", json!([null, null]), 2, "out of range|no code spells"),
        ("/base/polynomial", json!([4, 1]), 2, "as many coordinates"),
    ];
    for (path, value, status, causes) in changes {
        let mut edited = good.clone();
        *edited.pointer_mut(path).unwrap() = value;
        folder.write("dut.json", edited.to_string());
        let text =
            folder.carryfree("sim dut.json --simulator icarus --vectors 200").exits(status).text();
        assert!(causes.split('|').any(|cause| text.contains(cause)), "{text}");
    }
}

#[test]
fn three_digits_are_enough_in_blocks() {
    let refusal =
        Folder::new().carryfree("generate --base -1+i --digits -1..1 --width 8").exits(2).stderr;
    let command = refusal.split('`').nth(1).unwrap().replace('\'', "");
    assert!(command.contains("--span 2"), "{refusal}");
    let folder = check(command.strip_prefix("carryfree generate").unwrap());
    let stated = folder.json("dut.json");
    assert_eq!(
        [&stated["parameter"], &stated["span"], &stated["ports"][0]["min"]],
        [&json!(null), &json!(2), &json!(-1)]
    );
    spoil(&folder);
    assert_wrong(&folder);
    check("--base 2 --span 2 --width 4 --stages 1 --stream --effort quick");
}

#[test]
fn a_span_takes_any_digits_that_have_an_adder() {
    check("--base phi --span 2 --width 4 --op sub --effort quick");
    let answer = Folder::new().carryfree("explain --base phi --span 2 --json").exits(0).json();
    assert_eq!(answer["verdict"], "possible");
    let sum = Folder::new().carryfree("add --base phi --span 2 1,1,1 1,0,1 --json").exits(0).json();
    let plain = Folder::new().carryfree("add --base phi 1,1,1 1,0,1 --json").exits(0).json();
    assert_eq!(sum["value"], plain["value"]);
}

#[test]
fn numerals_are_written_read_and_added() {
    let folder = Folder::new();
    let run = |words: &[&str], system: &str| {
        Run::of(folder.command("carryfree").args(words).args(system.split(' ')).arg("--json"))
            .exits(0)
            .json()
    };
    let numeral = |value: &str, system: &str| {
        let numeral = run(&["encode", value], system)["numeral"].as_str().unwrap().to_owned();
        assert_eq!(run(&["decode", &numeral], system)["value"], value, "{numeral}");
        numeral
    };
    let sums = [
        (NINE, ["3+4i", "(-7+i)/4", "(5+17i)/4"]),
        (PENNEY, ["1000-7i", "1/2", "(2001-14i)/2"]),
        ("--base -1+i --digits -1..1", ["-5+9i", "i/2", "(-10+19i)/2"]),
    ];
    for (system, [x, y, sum]) in sums {
        let span = if system.contains('{') { "1" } else { "2" };
        let found = run(
            &["add", &numeral(x, system), &numeral(y, system), "--trace", "--span", span],
            system,
        );
        assert_eq!(found["value"], sum);
        assert_eq!(run(&["decode", found["numeral"].as_str().unwrap()], system)["value"], sum);
    }
    assert_eq!(run(&["decode", "i 0 -1"], "--base -1+i")["value"], "1");
    folder.carryfree(&format!("encode 1/3 {PENNEY}")).exits(2).says("no finite numeral");
    folder
        .carryfree(&format!("decode 2,1 {PENNEY}"))
        .exits(2)
        .says("the digit \"2\" is not in {0, 1, -1, i, -i}");
}

#[test]
fn explain_writes_a_rule_and_a_picture_and_the_rule_is_checked_again() {
    let folder = Folder::new();
    let answer = folder
        .carryfree(&format!("explain {EISENSTEIN} --out rule.json --svg digits.svg --json"))
        .exits(0)
        .json();
    assert_eq!([&answer["verdict"], &answer["window"]["memory"]], [&json!("possible"), &json!(3)]);
    folder.write("parse.py", "import xml.dom.minidom\nxml.dom.minidom.parse('digits.svg')\n");
    folder.run("python3 parse.py").exits(0);
    assert_eq!(folder.read("digits.svg").matches("fill=\"#1f5fa8\"").count(), 7);
    folder.generate("dut", "--rule rule.json --width 3");
    folder.carryfree("prove dut.json").exits(0);
    folder
        .carryfree("explain --rule rule.json --span 2")
        .exits(2)
        .says("contradicts the rule file");
    folder.edit("rule.json", "\"carry\": \"omega\"", "\"carry\": \"2*omega\"");
    folder
        .carryfree("generate --rule rule.json --width 3")
        .exits(1)
        .says("which is not among the digits");
    folder.write("digits.svg", "<svg/>");
    folder.carryfree("explain --base 10 --svg digits.svg").exits(2);
    assert_eq!(folder.read("digits.svg"), "<svg/>");
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let folder = Folder::new();
    let refusals = [
        format!("generate {NINE} --width 4 --op accumulate"),
        format!("generate {NINE} --in a,b:d4 --expr z=a*b"),
        format!("generate {NINE} --width 4 --encoding binary"),
        format!("generate {NINE} --width 4 --y-digits 0..1"),
        format!("generate {NINE} --width 4 --method paper"),
        format!("generate {NINE} --width 4 --emit python"),
        format!("search {NINE} --out rule.json"),
        "generate --base -1+i --digits {0,1,i} --width 4".into(),
        "generate --base phi --digits {0,±1,±phi} --width 4".into(),
        "generate --base -1+i --digits {0,1,omega} --width 4".into(),
        "generate --base -1+i --digits -1..1 --span 2 --width 5".into(),
        "generate --base -1+i --digits -1..1 --span 8 --width 8".into(),
        "generate --base -1+i --digits -1..1 --span 0 --width 8".into(),
        "generate --base tribonacci --digits 0..2 --span 14 --width 14".into(),
        "generate --base 10 --digits 0..9 --span 2 --width 4".into(),
    ];
    let told = |command: &String| {
        format!("$ carryfree {command}\n{}", folder.carryfree(command).exits(2).stderr)
    };
    insta::assert_snapshot!(refusals.iter().map(told).collect::<Vec<_>>().join("\n"));
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 0);
}

#[test]
#[ignore = "takes some minutes"]
fn every_published_alphabet_is_generated_and_proved() {
    let table = std::fs::read_to_string(repository("bench/ring-digits.tsv")).unwrap();
    for line in table.lines().filter(|line| line.starts_with("--")) {
        check(&format!("{} --width 8", line.split('\t').next().unwrap()));
    }
}
