//! Changes the emitted Verilog one place at a time. No mutant that changes a sum may be proved.
//!
//! The usual run takes a few mutants of each design. `cargo test every_mutant -- --ignored
//! --nocapture` takes all, and prints the scores.

use crate::prove::replays;
use crate::support::Folder;

const DESIGNS: [&str; 6] = [
    "--base -2 --width 130",
    "--base 4 --digits -2..2 --width 5",
    "--base 3/2 --digits 0..4 --method paper --width 8",
    "--base 2 --width 5 --op addsub --stages 2 --enable",
    "--base 2 --width 6 --op accumulate --from-digits 0..1",
    "--base -2 --op serial",
];

const CHANGES: [(&str, &str); 12] = [
    (" & ", " | "),
    (" | ", " ^ "),
    (" ^ ", " & "),
    ("~", ""),
    ("[0]", "[1]"),
    ("[1]", "[0]"),
    ("'b0", "'b1"),
    ("'b1", "'b0"),
    ("[j]", "[0]"),
    ("[g+1]", "[g]"),
    ("*j +:", "*0 +:"),
    ("*FIRST", "*0"),
];

/// Replaces a whole word, outside comments.
pub fn renamed(text: &str, old: &str, new: &str) -> String {
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let piece = |piece: &str| match piece.strip_prefix(old) {
        Some(rest) if !rest.starts_with(in_word) => format!("{new}{rest}"),
        _ => piece.to_owned(),
    };
    text.split_inclusive(|letter| !in_word(letter)).map(piece).collect()
}

fn mutants(text: &str) -> Vec<String> {
    let is_code = |at: usize| !text[..at].rsplit('\n').next().unwrap().contains("//");
    let change = |(old, new): (&'static str, &'static str)| {
        let places = text.match_indices(old).map(|found| found.0).filter(move |&at| is_code(at));
        places.map(move |at| format!("{}{new}{}", &text[..at], &text[at + old.len()..]))
    };
    CHANGES.into_iter().flat_map(change).collect()
}

#[derive(Debug, Default)]
struct Score {
    mutants: u32,
    proved: u32,
    wrong: u32,
    not_proved: u32,
    caught_by_sim: u32,
    wrong_but_missed_by_sim: u32,
}

fn score(options: &str, most: usize, vectors: &str) -> Score {
    let folder = Folder::new();
    folder.generate("block", options);
    let (all, mut score) = (mutants(&folder.read("block.v")), Score::default());
    for mutant in all.iter().step_by(all.len().div_ceil(most)) {
        folder.write("block.v", mutant);
        let sim_fails = folder.carryfree(&format!("sim block.json {vectors}")).status == Some(1);
        let proof = folder.carryfree("prove block.json --json");
        let report = proof.json();
        score.mutants += 1;
        score.caught_by_sim += u32::from(sim_fails);
        match report["verdict"].as_str().unwrap_or_else(|| panic!("{report:#}\n{mutant}")) {
            "proved" => {
                assert!(!sim_fails, "a mutant that fails `sim` was proved:\n{mutant}");
                score.proved += 1;
            }
            "wrong" => {
                replays(&folder, "block.json", &report);
                score.wrong += 1;
                score.wrong_but_missed_by_sim += u32::from(!sim_fails);
            }
            _ => score.not_proved += 1,
        }
        proof.exits(i32::from(report["verdict"] != "proved"));
    }
    score
}

#[test]
fn no_mutant_that_changes_a_sum_is_proved() {
    for options in DESIGNS {
        let score = score(options, 5, "--vectors 60");
        assert!(score.wrong > 0 && score.caught_by_sim > 0, "{options}: {score:?}");
    }
}

#[test]
#[ignore = "takes many minutes"]
fn every_mutant() {
    for options in DESIGNS {
        println!("{options}: {:?}", score(options, usize::MAX, "--vectors 500"));
    }
}
