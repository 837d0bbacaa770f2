//! `compare`: the rivals, and what the verdict rests on.

use crate::support::Folder;

#[test]
fn compare_finds_the_width_from_which_carry_free_wins() {
    let folder = Folder::new();
    let report = folder
        .carryfree("compare --base 2 --digits 0..2 --widths 32,1 --svg plot.svg --json")
        .exits(0)
        .json();
    let widest = &report["points"][1];
    assert_eq!(
        (&widest["width"], &widest["binary_bits"], &report["wins_from"]),
        (&32.into(), &33.into(), &32.into()),
        "{report:#}"
    );
    assert!(widest["binary"][0]["delay_ns"].as_f64() > widest["binary"][1]["delay_ns"].as_f64());
    assert_eq!(widest["whole"][0]["design"], "carry-free + to-binary");
    assert_eq!(widest["whole"][0]["result_bits"], widest["whole"][1]["result_bits"]);
    assert!(report["whole_wins_from"].is_null(), "{report:#}");
    let verdict = report["verdict"].as_str().unwrap();
    assert!(
        verdict.starts_with("Whole, with the way back to binary, carry-free loses"),
        "{verdict}"
    );
    assert_eq!(folder.read("plot.svg").matches("<polyline").count(), 8);
    folder.carryfree("compare --base 2 --op to-binary").exits(2).says("no ordinary counterpart");
}

#[test]
fn speed_is_judged_on_each_fastest_mapping_and_the_smallest_are_shown_too() {
    let line = "compare --base 2 --op accumulate --from-digits 0..1 --widths 32 --json";
    let report = Folder::new().carryfree(line).exits(0).json();
    let point = &report["points"][0];
    let figure = |pointer: &str| point.pointer(pointer).unwrap().as_f64().unwrap();
    let [ours, plus, prefix] =
        ["/carry_free", "/binary/0", "/binary/1"].map(|at| figure(&format!("{at}/delay_ns")));
    assert!(prefix < 2.0 && prefix < plus, "{point:#}");
    let (name, delay) = match figure("/binary/2/delay_ns") {
        skewed if skewed < prefix => ("skewed total", skewed),
        _ => ("Kogge-Stone", prefix),
    };
    let words = format!("{:.2} times the speed of {name}", delay / ours);
    assert!(report["verdict"].as_str().unwrap().contains(&words), "{report:#}");
    assert_eq!([0, 3].map(|index| figure(&format!("/whole/{index}/latency"))), [2.0; 2]);
    assert!(
        figure("/smallest/2/area") < figure("/binary/1/area")
            && figure("/smallest/2/delay_ns") > prefix
    );
}

#[test]
fn base_10_has_rivals_in_bcd() {
    let csv = Folder::new().carryfree("compare --base 10 --widths 2 --csv").exits(0).stdout;
    let start = "width,binary_bits,design,delay_ns,area_um2,depth,result_bits\n2,7,carry-free,";
    assert!(csv.starts_with(start), "{csv}");
    let designs: Vec<_> = csv.lines().skip(1).map(|line| line.split(',').nth(2).unwrap()).collect();
    let fastest = ["carry-free", "a + b", "Kogge-Stone", "BCD a + b", "BCD Kogge-Stone"];
    assert_eq!(designs[..5], fastest);
    assert_eq!(designs[5..10], fastest.map(|name| format!("{name} (smallest)")));
    assert_eq!(designs[10..12], ["carry-free + to-binary (whole)", "a + b (whole)"]);
}

#[test]
fn a_total_meets_a_plain_and_a_skewed_one_on_the_device_that_it_is_for() {
    let line =
        "compare --in x:u4 --expr z:u12=accumulate(x) --for ice40 --stages 2 --seeds 1 --json";
    let report = Folder::new().carryfree(line).exits(0).json();
    let whole = report["points"][0]["whole"].as_array().unwrap();
    let names: Vec<_> = whole.iter().map(|block| block["design"].as_str().unwrap()).collect();
    assert_eq!(names, ["carry-free", "plain Verilog", "skewed total"]);
    assert!(whole.iter().all(|block| block["latency"] == 2 && block["logic_cells"].is_u64()));
    let delay = |index: usize| whole[index]["delay_ns"].as_f64().unwrap();
    let wins = delay(0) < delay(1).min(delay(2));
    assert_eq!(report["whole_wins_from"].is_u64(), wins);
    assert_eq!(report["verdict"].as_str().unwrap().starts_with("Carry-free loses"), !wins);
}

#[test]
fn a_way_back_that_does_not_exist_is_said_to_be_left_out() {
    let line = "compare --base 3/2 --method paper --widths 1 --json";
    let run = Folder::new().carryfree(line).exits(0);
    let report = run.says("The way back to binary cannot be counted").json();
    assert!(report["points"][0]["no_way_back"].is_string() && report["whole_wins_from"].is_null());
}

#[test]
fn a_formula_of_words_that_uses_an_irrational_base_has_no_rival() {
    let refusal =
        Folder::new().carryfree("compare --base phi --in a,b:u2 --expr z=beta*a>b").exits(2);
    refusal.says("no ordinary rival");
}
