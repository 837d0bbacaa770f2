//! `prove` passes no wrong datapath. The usual run takes a few mutants of each design; `cargo test
//! every_mutated_multiplier -- --ignored --nocapture` takes all, and prints the scores.

use crate::prove::replays;
use crate::support::Folder;

/// Few enough inputs for `sim` to try all, so that it knows which mutants are wrong.
const MULTIPLIERS: [(&str, &str, &str, &str); 4] = [
    ("a,b:u4", "z = a*b", "", "plain"),
    ("a:s8 b:s4", "z = a*b + 75", "--optimize area --stages 2", "Booth"),
    ("a:u12", "z = a*a", "--optimize area", "Booth-folded"),
    ("a,b:s3 c:u4", "z:s4 = saturate(a*b == c ? 3*c : a*b - c)", "", "plain"),
];

const CHANGES: [(&str, &str); 11] = [
    (" & ", " | "),
    (" | ", " & "),
    (" ^ ", " | "),
    (" ^ ", " ^ ~"),
    ("~", ""),
    (" ? ", " ? ~"),
    ("[0]", "[1]"),
    ("[2]", "[1]"),
    ("'b0", "'b1"),
    ("'b1", "'b0"),
    ("= ", "= 1'b1 | "),
];

/// One operator, constant or wire changed in each.
pub fn mutants(text: &str) -> Vec<String> {
    let body = text.find(");\n").unwrap();
    let is_code = |at: usize| at > body && !text[..at].rsplit('\n').next().unwrap().contains("//");
    let changed = |at: usize, old: &str, new: &str| {
        format!("{}{new}{}", &text[..at], &text[at + old.len()..])
    };
    let sites = |old: &str| {
        text.match_indices(old).map(|found| found.0).filter(|&at| is_code(at)).collect::<Vec<_>>()
    };
    let mut all: Vec<_> = CHANGES
        .iter()
        .flat_map(|(old, new)| sites(old).into_iter().map(|at| changed(at, old, new)))
        .collect();
    let wires: Vec<_> = text
        .lines()
        .filter_map(|line| line.strip_prefix("  wire ")?.split(' ').next())
        .filter(|name| !name.starts_with('['))
        .collect();
    for pair in wires.windows(2) {
        let is_whole = |&at: &usize| {
            !text[at + pair[1].len()..]
                .starts_with(|next: char| next.is_alphanumeric() || next == '_')
        };
        all.extend(
            sites(pair[1])
                .into_iter()
                .filter(is_whole)
                .skip(1)
                .take(1)
                .map(|at| changed(at, pair[1], pair[0])),
        );
    }
    // Icarus does not take two inversions in a row.
    all.retain(|mutant| !mutant.contains("~~"));
    all
}

fn mutate(each: usize) {
    let (folder, mut random, mut scores) =
        (Folder::new(), fastrand::Rng::with_seed(1), std::collections::BTreeMap::<_, usize>::new());
    for (inputs, expr, options, kind) in MULTIPLIERS {
        folder.formula("m", inputs, expr, options).exits(0).says(kind);
        let mut all = mutants(&folder.read("m.v"));
        random.shuffle(&mut all);
        for mutant in all.iter().take(each) {
            folder.write("m.v", mutant);
            let report = folder.carryfree("prove m.json --json").json();
            let verdict = report["verdict"].as_str().unwrap().to_owned();
            let is_right = verdict != "wrong"
                && folder
                    .carryfree("sim m.json --simulator icarus --vectors 4096")
                    .text()
                    .contains("every legal input");
            assert!(is_right || verdict != "proved", "{mutant}");
            if verdict == "wrong" {
                replays(&folder, "m.json", &report);
            }
            *scores.entry((verdict, is_right)).or_default() += 1;
        }
    }
    println!("by verdict, and whether the mutant is right: {scores:?}");
    assert!(scores[&("wrong".into(), false)] > scores.values().sum::<usize>() / 2);
}

#[test]
fn no_wrong_multiplier_is_proved() {
    mutate(12);
}

#[test]
#[ignore = "takes some minutes"]
fn every_mutated_multiplier() {
    mutate(usize::MAX);
}

fn verdict(folder: &Folder) -> serde_json::Value {
    folder.carryfree("prove m.json --json").exits(1).json()
}

#[test]
fn a_fault_that_one_input_in_billions_shows_is_found() {
    let folder = Folder::new();
    folder.formula("m", "a,b:u20", "z = a*b", "").exits(0);
    let (sound, rare) = (folder.read("m.v"), "(a == 20'd424242 && b == 20'd987654) ^ ");
    let first_sum = sound
        .lines()
        .find(|line| line.contains("z_sum20_1 = "))
        .unwrap()
        .split_inclusive("= ")
        .next()
        .unwrap();
    let prefix = sound
        .lines()
        .rfind(|line| line.contains("z_g") && line.contains("_1 = "))
        .unwrap()
        .split_inclusive("= ")
        .next()
        .unwrap();
    for place in [first_sum, prefix, "assign z = "] {
        folder.write("m.v", sound.replacen(place, &format!("{place}{rare}"), 1));
        folder.carryfree("sim m.json --vectors 200").exits(0);
        let report = verdict(&folder);
        assert_eq!(report["counterexample"]["apply"][0], "a=67932,b=f1206", "{place}: {report}");
        replays(&folder, "m.json", &report);
    }
}

#[test]
fn neither_the_manifests_ledger_nor_its_latency_is_trusted() {
    let folder = Folder::new();
    folder.formula("m", "a,b:s5 c:s8", "z = a*b + c", "--stages 2 --enable").exits(0);
    let (manifest, verilog) = (folder.read("m.json"), folder.read("m.v"));
    folder.edit("m.json", "z = a*b + c", "z = a*b + c + 1");
    replays(&folder, "m.json", &verdict(&folder));

    let misfits = [
        ("m.json", "gate 8 ", "gate e ", "the ledger is not that of the formula"),
        ("m.json", "\"ledger\"", "\"other\"", "has no ledger"),
        ("m.json", "\"latency\": 2", "\"latency\": 3", "has 2 registers"),
        ("m.v", "if (en)", "if (~en)", "not of the form"),
        ("m.v", "assign z = ", "assign z = c[0] & c[1] ^ ", "different numbers of registers"),
        ("m.v", "assign z = ", "wire open;\n  assign z = open ^ ", "nothing drives"),
        ("m.v", "assign z = ", "assign z = z & ", "depends on itself"),
        ("m.v", "assign z = ", "assign #1 z = ", "is a delay"),
    ];
    for (file, old, new, why) in misfits {
        [("m.json", &manifest), ("m.v", &verilog)]
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder.edit(file, old, new);
        let report = verdict(&folder);
        assert!(
            report["reason"].as_str().is_some_and(|reason| reason.contains(why)),
            "{new}: {report}"
        );
    }
    folder.write("m.v", verilog);
    folder.edit("m.json", "\"version\": 1", "\"version\": 2");
    folder.carryfree("prove m.json").exits(2).says("install a later carryfree");
    folder.edit("m.json", "c:s8", "c:s9");
    folder.carryfree("sim m.json").exits(2).says("its ports are not those of its formula");
}

#[test]
fn a_harmless_edit_is_still_proved_and_the_kept_claims_run_alone() {
    let folder = Folder::new();
    folder.formula("m", "a,b:u8", "z = a*b", "").exits(0);
    let respelt =
        |line: &str| match line.trim().trim_end_matches(';').split(' ').collect::<Vec<_>>()[..] {
            ["wire", name, "=", select, "?", yes, ":", no] => {
                format!("  wire {name} = {select} & {yes} | !{select} & {no};\r\n")
            }
            _ => format!("{line}\r\n"),
        };
    let edited: String = folder.read("m.v").lines().map(respelt).collect();
    assert!(edited.contains(" | !") && edited.contains("z_sum6_1"));
    folder.write("m.v", crate::mutants::renamed(&edited, "z_sum6_1", "mine"));
    folder.carryfree("prove m.json --keep proof").exits(0).says("proved equal to its formula");
    crate::support::Run::of(
        folder.command("yosys").current_dir(folder.path("proof")).args(["-s", "prove.ys"]),
    )
    .exits(0)
    .says("SUCCESS");
}
