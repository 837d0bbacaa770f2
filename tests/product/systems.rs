//! Number systems from outside: `explain`, the refusals, and adders beyond the integer bases.

use serde_json::{Value, json};

use crate::support::{Folder, repository};

fn explain(options: &str) -> Value {
    Folder::new().carryfree(&format!("explain --json {options}")).exits(0).json()
}

fn length(window: &Value) -> String {
    let sides = window["memory"].as_u64().zip(window["anticipation"].as_u64());
    sides.map_or("none".into(), |(memory, anticipation)| (memory + anticipation + 1).to_string())
}

/// The rows of a page's tables that start with a base and an alphabet, both as code.
fn rows(page: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(repository(page)).unwrap();
    let cells = |line: &str| {
        line.split('|').skip(1).map(|cell| cell.trim().trim_matches('`').to_owned()).collect()
    };
    let rows = text.lines().filter(|line| line.starts_with("| `")).map(cells);
    rows.filter(|row: &Vec<String>| {
        row[1].split_once("..").is_some_and(|ends| ends.0.parse::<i128>().is_ok())
            && !row[1].contains("span")
    })
    .collect()
}

#[test]
fn a_share_of_the_tables_of_systems_and_of_records_is_true() {
    for page in ["docs/systems.md", "docs/records.md"] {
        let rows = rows(page);
        assert!(rows.len() >= 8, "{page}");
        // `bench/run` makes every row again.
        for row in rows.into_iter().step_by(5) {
            let options = format!("--base {} --digits {}", row[0], row[1]);
            let (best, paper) = (explain(&options), explain(&format!("{options} --method paper")));
            assert_eq!(best["verdict"], "possible", "{options}");
            let found = [
                best["lower_bound"].to_string(),
                length(&paper["window"]),
                length(&best["shortest_window"]),
            ];
            assert_eq!(found, row[2..5], "{page}: {options}");
        }
    }
}

#[test]
fn the_fewest_digits_are_asked_for_and_the_default_stays() {
    let folder = Folder::new();
    let usual = folder.carryfree("generate --base -2+i --width 2 --effort quick").exits(0);
    usual.says("digits in -7..8").says("--digits fewest gives -4..5");
    for (base, digits) in
        [("-2+i", "-4..5"), ("x^2-4x-3", "-3..4"), ("1+i", "-1..1"), ("10", "-5..5")]
    {
        folder.generate("dut", &format!("--base {base} --digits fewest --width 2 --effort quick"));
        assert!(folder.read("dut.v").contains(&format!(" --digits {digits} ")), "{base}");
        folder.carryfree("prove dut.json").exits(0);
    }
}

#[test]
fn periodic_words_rule_out_digits_in_words() {
    for (base, bound) in [("1+i", 3), ("x^2-4x+5", 6), ("x^2-5x+10", 11), ("x^2-x+7", 8)] {
        let answer = explain(&format!("--base {base} --digits 0..{}", bound - 2));
        assert_eq!(
            [&answer["lower_bound"], &answer["verdict"]],
            [&json!(bound), &json!("impossible")]
        );
        assert!(answer["reason"].as_str().unwrap().contains("a word of period 2"), "{answer}");
    }
}

#[test]
fn explain_gives_each_verdict_with_exit_0() {
    let possible = explain("--base -1+i");
    assert_eq!(possible["polynomial"], json!([2, 2, 1]));
    assert_eq!(
        [&possible["lower_bound"], &possible["digits"]],
        [&json!(5), &json!({"min": -2, "max": 2})]
    );
    assert_eq!(explain("--base 10 --digits 0..9")["verdict"], "impossible");
    assert_eq!(explain("--base tribonacci --digits -2..2")["verdict"], "unknown");
    let salem = explain("--base x^4-x^3-x^2-x+1");
    assert_eq!([&salem["verdict"], &salem["digits"]], [&json!("impossible"), &Value::Null]);
    assert_eq!(explain("--base 4 --digits -2..2 --from-digits 0..3")["verdict"], "possible");
    insta::assert_snapshot!(
        Folder::new().carryfree("explain --base phi --digits 0..2 --method paper").stdout
    );
}

#[test]
fn a_refusal_gives_the_reason_and_digits_that_work() {
    let folder = Folder::new();
    let requests = [
        "10 --digits 0..9",
        "-2 --digits 0..1",
        "-1+i --digits -1..1",
        "phi --digits 0..1",
        "1.618 --digits 0..2",
        "3/2 --digits 0..3",
        "3/2 --digits -1..3",
        "3/2 --digits -1..9",
        "tribonacci --digits -2..2",
        "tribonacci --method paper",
        "1000 --method paper",
        "101/100",
        "x^4-x^3-x^2-x+1",
        "1",
        "-1",
        "1/2",
        "i",
        "pi",
        "2^2^2^2^2^2",
        "x^1000000-2",
        "2 --digits 1..3",
    ];
    let refuse = |request: &str| {
        let message =
            folder.carryfree(&format!("generate --width 4 --base {request}")).exits(2).stderr;
        if let Some((_, advice)) = message.rsplit_once("--digits ") {
            let (base, digits) =
                (request.split(' ').next().unwrap(), advice.split(' ').next().unwrap());
            assert_eq!(
                explain(&format!("--base {base} --digits {digits}"))["verdict"],
                "possible",
                "{message}"
            );
        }
        format!("--base {request}\n{message}")
    };
    insta::assert_snapshot!(requests.map(refuse).join("\n"));
}

#[test]
fn a_seeded_share_of_each_family_passes_icarus() {
    let families = [
        ["sqrt(3)", "x^3+2", "-1+i"],
        ["x^2-3x+1", "x^2-4x+1", "x^2-5x+1"],
        ["x^2-2x-1", "x^2-3x-1", "phi"],
        ["3/2", "5/2", "4/3"],
        ["-3/2", "-5/2", "-4/3"],
    ];
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(3));
    for family in families {
        for (k, base) in family.iter().enumerate() {
            let size = explain(&format!("--base {base}"))["lower_bound"].as_i64().unwrap();
            let draws = std::iter::repeat_with(|| random.i64(0..size));
            let mut systems =
                draws.map(|low| format!("--base {base} --digits {}..{}", -low, size - 1 - low));
            let system = systems.find(|system| explain(system)["verdict"] == "possible").unwrap();
            let (method, width) =
                (if k == 0 { "best" } else { "paper" }, [1, 3, 16][random.u32(0..3) as usize]);
            folder.generate(
                "adder",
                &format!("{system} --method {method} --width {width} --effort quick"),
            );
            folder.carryfree("sim adder.json --simulator icarus --vectors 200").exits(0);
        }
    }
}

#[test]
fn bases_beyond_the_paper_pass_sim_and_prove() {
    let folder = Folder::new();
    for options in ["tribonacci --method general", "x^2+x+2"] {
        folder.generate("adder", &format!("--base {options} --width 3"));
        folder.carryfree("sim adder.json --simulator icarus --vectors 200").exits(0);
        folder.carryfree("prove adder.json").exits(0);
    }
}

#[test]
fn impossible_states_its_hypothesis_and_what_is_known_outside_it() {
    for (options, known) in [
        ("--base -1+i --digits -1..1", Some("--span 2")),
        ("--base tribonacci --digits 0..2", Some("span 14 digits")),
        ("--base x^4-x^3-x^2-x-1 --digits 0..2", Some("span a block")),
        ("--base tribonacci --digits 0..1", None),
        ("--base x^4-x^3-x^2-x+1", None),
        ("--base 10 --digits 0..9 --from-digits 0..10", None),
    ] {
        let report = Folder::new().carryfree(&format!("explain {options} --json")).exits(0).json();
        let reason = report["reason"].as_str().unwrap();
        assert!(reason.contains("impossible with one identical cell for each digit"), "{reason}");
        assert!(known.map_or(!reason.contains("span"), |words| reason.contains(words)), "{reason}");
    }
}
