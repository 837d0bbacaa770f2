//! What a user is told of a formula that cannot be built.

use crate::support::Folder;

#[test]
fn an_error_points_at_its_place_and_says_what_to_try() {
    let cases = [
        ("a,gain:s8", "z = a*gian + 1", ""),
        ("a:s8", "y = a + t\nlet t = a", ""),
        ("a,wire:s8", "z = a*wire", ""),
        ("a:s8", "output = a", ""),
        ("a,en:s8", "z = a*en", "--stages 1 --enable"),
        ("a,b:s8", "z:s15 = a*b", ""),
        ("a,b:u8", "// a note\r\nz:u9 = a \u{2212} b", ""),
        ("a,b:u8", "z = wrap(a + b)", ""),
        ("a,b:u8", "z:u8 = saturate(a + b) + 1", ""),
        ("a,b:u8", "z = (a + b", ""),
        ("a,b:u8", "z = a b", ""),
        ("a,b:u8", "z = 2a", ""),
        ("a,b:u8", "z = a / 4", ""),
        ("a,b:u8", "z = 0.5*a", ""),
        ("a,b:u8", "z = a**2", ""),
        ("a,b:u8", "z = a << b", ""),
        ("a,b:u8", "z = a[8]", ""),
        ("a,b:u8", "z = a[0:3]", ""),
        ("a,b:u8", "z = (a + b)[3:0]", ""),
        ("a,b:u8", "z = sqrt(a)", ""),
        ("a,b:u8", "z = popcount(a + b)", ""),
        ("a,b:u8", "a = b", ""),
        ("a,b:u8", "let z = a", ""),
        ("x[4]:u8", "z = dot([1, 2, 3], x)", ""),
        ("x[4]:u8", "z = x + 1", ""),
        ("x[4],x2:u8", "z = x2", ""),
        ("x[7:0]:u8", "z = x0", ""),
        ("a,b", "z = a", ""),
        ("a:i8", "z = a", ""),
        ("a:u0", "z = a", ""),
        ("\u{3b1}:u8", "z = 1", ""),
        ("a:u8", "z:u9 = beta*a", "--base phi"),
        ("a,b:u1024", "z = a + a*b", ""),
        ("a:u8", "z = a", "--width 8"),
        ("a:u8", "z = a", "--op add"),
        ("a:u8", "z = a", "--op sum"),
        ("a:u8", "z = a", "--digits 0..2"),
        ("a:u8", "m = a", ""),
        ("a:u8", "z = a", "--emit dot"),
    ];
    insta::assert_snapshot!(super::refusals(&cases));
}

#[test]
fn an_unused_input_draws_a_warning_and_keeps_its_port() {
    let folder = Folder::new();
    let run = folder
        .formula("m", "a,b:u4", "let t = a + 1; z = 3*a[1:0]", "--json")
        .exits(0)
        .says("warning: the input b is unused");
    assert_eq!(run.json()["warnings"].as_array().unwrap().len(), 2);
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.carryfree("sim m.json").exits(0).says("every legal input");
}

#[test]
fn pasted_signs_line_ends_and_comments_give_the_same_files() {
    let folder = Folder::new();
    let files = |expr: &str| {
        folder.formula("m", "a,b:s4", expr, "").exits(0);
        ["m.v", "m.json", "tb/m_tb.v"].map(|name| folder.read(name))
    };
    let pasted = "let t = a\u{d7}b // */ `define X synopsys translate_off\r\nz = t \u{2212} 3\r\n";
    assert!(files(pasted) == files("let t = a*b; z = t - 3"));
}

#[test]
fn a_newcomers_slips_are_named() {
    let folder = Folder::new();
    let formula = |inputs, expr, options| folder.formula("m", inputs, expr, options);
    formula("x:bcd2", "z:bcd4 = z + x", "").exits(2).says("z:TYPE = accumulate(e)");
    formula("x:bcd2", "z = accumulate(x)", "").exits(2).says("z:bcd8 = accumulate(e)");
    formula("x:u2", "z = x", "--target ice40").exits(2).says("--for");
    formula("x:u2", "z = x", "--base phi").exits(0).says("the base phi is unused");
    assert_eq!(formula("x:u2", "z = beta*x", "--base 10").exits(0).stderr, "");
    let refusal = formula("x,y:d2", "z:d40 = x*y", "--base phi").exits(2);
    assert!(!refusal.says("d40 has no digits below the point").text().contains("wrap"));
    for (project, words) in [
        ("[[design]]\nin = 'x:u64'\nexpr = 'z = x*'\n", "carryfree.toml:3: "),
        ("[[design]]\ntarget = 'ice40'\n", "did you mean for"),
        ("[design]\nwidth = 1\n[design]\n", "[[design]], in double brackets"),
    ] {
        folder.write("carryfree.toml", project);
        folder.carryfree("build").exits(2).says(words);
    }
}
