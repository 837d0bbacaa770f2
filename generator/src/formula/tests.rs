use num_bigint::BigInt;

use super::*;
use crate::error::ErrorKind;

/// The type of the last output, and its value at `a = -7` and `b = 5`.
fn result(expr: &str) -> (String, BigInt) {
    let formula = Formula::sample("a:s4 b:u3", expr).unwrap_or_else(|error| panic!("{error}"));
    let value = formula.evaluate(&[(-7).into(), 5.into()]).pop().unwrap();
    (formula.outputs.last().unwrap().kind.to_string(), value)
}

#[test]
fn a_formula_is_exact_and_its_type_follows_from_the_text() {
    let cases = [
        ("z = a*b + 1_000 - 0x1f", "u10", 934),
        ("z = a*a", "s8", 49),
        ("z = a - a", "s5", 0),
        ("z = -a*b << 1 + 1", "s9", 140),
        ("z = a >> 1", "s3", -4),
        ("z = a >> 9", "s1", -1),
        ("z = round(a, 1) + round(b, 0)", "s5", 2),
        ("z = a < b == b >= 5", "u1", 1),
        ("z = b > 9", "u1", 0),
        ("z = a ? b ? 1 : 2 : -3", "s3", 1),
        ("z = a[3] + a[3:1] + a[3:1][2]", "u4", 6),
        ("z = popcount(a) * beta", "u4", 4),
        ("z = abs(a)", "u4", 7),
        ("z = min(a, b, 3)", "s4", -7),
        ("z = max([a, b])", "u3", 5),
        ("let c = [2, -3]; z = dot(c, [a, b]) + sum(c) + c[1]", "s7", -33),
        ("let t:u8 = b; z = t + 1", "u9", 6),
        ("sum:s3 = wrap(a); z = sum", "s3", 1),
        ("z:s3 = saturate(a)", "s3", -4),
        ("z:u2 = saturate(b)", "u2", 3),
        ("z:u2 = saturate(a - 9)", "u2", 0),
        ("z:u4 = fit(a + 8 + b)", "u4", 6),
    ];
    for (expr, word, value) in cases {
        assert_eq!(result(expr), (word.into(), value.into()), "{expr}");
    }
}

#[test]
fn pasted_text_is_read_and_kept_in_plain_form() {
    let pasted = "\u{feff}// taps\r\nlet t = a \u{2212}\r\n\tb // why\r\n\r\nz\u{a0}= dot([1,\r\n 2,], [t\u{d7}b, a \u{2264} b]);\r\n";
    let formula = Formula::sample("a : s4,\r\nb:u3", pasted).unwrap();
    assert_eq!(formula.declarations, ["a:s4", "b:u3"]);
    assert_eq!(formula.statements, ["let t = a - b", "z = dot([1, 2,], [t*b, a <= b])"]);
    assert_eq!(Formula::sample("a:s4 b:u3", &formula.statements.join(";")), Ok(formula));
}

#[test]
fn an_array_is_its_ports() {
    let formula = Formula::sample("x[3],y:u4", "z = x[1] - x2[1:0] + x[0][3]").unwrap();
    assert!(formula.inputs.iter().map(|port| &port.name).eq(["x0", "x1", "x2", "y"].iter()));
    assert_eq!(formula.evaluate(&[8, 5, 7, 0].map(BigInt::from)), [3.into()]);
    assert_eq!(formula.warnings, ["the input y is unused: no output depends on it"]);
}

#[test]
fn what_is_past_a_limit_is_too_large() {
    let lists = format!(
        "let y = x; {}",
        (0..900).map(|i| format!("z{i} = sum(y) > {i};")).collect::<String>()
    );
    let cases = [
        ("a:u8193", "z = a".into()),
        ("a[99999999999999999999]:u1", "z = a0".into()),
        ("a[9]:u8000", "z = a0".into()),
        ("a:u600", "z = a*(a + 1)".into()),
        ("a:u8", "z = a << 8190".into()),
        ("a:u8", format!("z = {}", "9".repeat(3000))),
        ("a:u8", format!("z = {}a", "(".repeat(50_000))),
        ("a:u8", format!("z = {}a", "- ".repeat(20_000))),
        ("a:u8", format!("z = {}a", "a ? a : ".repeat(5000))),
        ("a:u8", format!("z = a{}", " + a".repeat(30_000))),
        ("x[3000]:u1", lists),
    ];
    for (inputs, expr) in cases {
        let error = Formula::sample(inputs, &expr).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
        assert!(error.to_string().len() < 400 && error.help().is_some(), "{error}");
    }
    assert!(
        Formula::sample("a:u8", &format!("z = {}a{}", "(".repeat(150), ")".repeat(150))).is_ok()
    );
}
