//! `--for` and `--mhz`.

use crate::support::Folder;

#[test]
fn a_clock_out_of_reach_is_refused_with_one_that_is_granted() {
    let folder = Folder::new();
    for design in [
        "--in a,b:u8 --expr z=a*b --for ice40",
        "--in a,b:u8 --expr z=a*b --for ecp5 --stages 2",
        "--base 2 --width 8 --for ice40",
    ] {
        let refusal = folder.carryfree(&format!("generate {design} --mhz 2000 --json")).json();
        assert!(
            refusal["error"]["message"].as_str().unwrap().starts_with("2000 MHz is out of reach")
        );
        let mhz = refusal["error"]["help"].as_str().unwrap().split([' ', ',']).nth(2).unwrap();
        folder.generate("m", &format!("{design} --mhz {mhz}"));
    }
}

#[test]
fn the_stages_that_a_clock_chose_give_the_same_file_again() {
    let folder = Folder::new();
    for design in [
        "--in a,b:s8 --expr z:s30=accumulate(a*b) --for ice40 --mhz 170 --stream",
        "--base 2 --width 48 --op to-binary --for ecp5 --mhz 240",
        "--base 2 --width 8 --op sum --operands 4 --mhz 800",
        "--base 2^16 --width 2 --op addsub --for ice40 --mhz 110",
    ] {
        folder.generate("m", design);
        let (first, manifest) =
            (folder.read("m.v"), carryfree::Manifest::from_json(&folder.read("m.json")).unwrap());
        assert!(
            manifest.latency > 1 && first.contains(&format!("--stages {}", manifest.latency)),
            "{design}"
        );
        folder.generate("m", &format!("{design} --stages {}", manifest.latency));
        assert_eq!(folder.read("m.v"), first);
    }
}

#[test]
fn the_report_names_dsp_blocks_and_a_model_that_is_unchecked() {
    let folder = Folder::new();
    folder
        .formula("m", "a,b:s8", "z = a*b", "--for gowin --mhz 100")
        .exits(0)
        .says("DSP blocks")
        .says("no timing analyser");
    let text = folder.formula("m", "a,b:s8", "z = 5*a + b", "--for ecp5 --mhz 100").exits(0).text();
    assert!(!text.contains("DSP") && !text.contains("no timing analyser"), "{text}");
}

#[test]
fn a_design_that_no_device_of_its_family_holds_gets_a_warning() {
    let folder = Folder::new();
    let delayed = |family| {
        let options = format!("--for {family} --stages 128");
        folder.formula("m", "a:u64", "z = a + 1", &options).exits(0).stderr
    };
    assert!(delayed("ice40").contains("the largest ice40 has 7680"));
    assert_eq!(delayed("ecp5"), "");
}
