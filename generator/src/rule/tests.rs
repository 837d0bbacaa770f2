use super::family::families;
use super::*;
use crate::numeration::{Alphabet, Base, Digit, Laurent, Numeral, polynomial_text};
use crate::system::{StatedSystem, System};
use crate::{ErrorKind, Method, Request};

fn system(base: &str, digits: Alphabet, method: Method) -> System {
    let request = Request::new(base).digits(digits.to_string()).method(method);
    System::resolve(&request)
        .unwrap_or_else(|error| panic!("{base} on {digits} by {method}: {error}"))
}

fn adders(system: &System) -> Vec<Rule> {
    system.rules(system.digits + system.digits, system.digits).unwrap()
}

/// Runs a rule on random digits, and judges the result by value, without the checker.
fn assert_converts(
    base: &Base,
    rule: &Rule,
    from: Alphabet,
    to: Alphabet,
    random: &mut fastrand::Rng,
) {
    let digit =
        |_| [from.low(), from.high(), random.i128(from.digits())][random.u32(0..3) as usize];
    let before = Numeral { digits: (0..40).map(digit).collect(), lowest: 0 };
    let after = rule.stages.iter().fold(before.clone(), |numeral, stage| stage.apply(&numeral));
    assert!(after.digits.iter().all(|&digit| to.contains(digit)), "{base}: {rule:?}");
    let terms = |n: &Numeral, sign: Digit| {
        (n.lowest..).zip(n.digits.iter().rev().map(|d| d * sign)).collect::<Vec<_>>()
    };
    let difference = Laurent::from_terms([terms(&before, 1), terms(&after, -1)].concat());
    assert!(difference.is_multiple_of(base.polynomial()), "{base}: {rule:?}");
}

fn random_stage(random: &mut fastrand::Rng) -> Stage {
    let zero = Laurent::new(random.i32(-2..=0), (0..3).map(|_| random.i128(-3..=3)).collect());
    let mut stage = Stage::new(zero, -1..=2, -1..=2);
    for _ in 0..random.u32(1..4) {
        let mut literal = || {
            let test = z(random.i32(-1..=1)).ge(random.i128(-1..=3));
            if random.bool() { test } else { !test }
        };
        let when = literal() & literal() | literal() & !(literal() & literal());
        stage = stage.carry(random.i128(-2..=2), when);
    }
    stage
}

#[test]
fn the_checker_and_the_minimiser_agree_with_trying_every_window() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let stage = random_stage(&mut random);
        let short = stage.minimised().unwrap();
        let stored = serde_json::to_string(&StageRecord::from(&stage)).unwrap();
        let reread = Stage::from(serde_json::from_str::<StageRecord>(&stored).unwrap());
        let outputs = (0..1 << 14).map(|window: Digit| {
            let digit = |at: i32| (window >> (2 * (at + 3)) & 3) - 1;
            assert_eq!([short.decide(&digit), reread.decide(&digit)], [stage.decide(&digit); 2]);
            digit(0)
                + stage
                    .zero
                    .terms()
                    .map(|(k, c)| c * stage.decide(&|at| digit(at - k)))
                    .sum::<Digit>()
        });
        let range = outputs.map(|digit| Alphabet::new(digit, digit)).reduce(Alphabet::hull);
        assert_eq!(stage.exact_output().ok(), range, "{stage:?}");
    }
}

#[test]
fn the_checker_rejects_each_kind_of_fault() {
    let good = Stage::new(Laurent::new(0, vec![-3, 2]), 0..=5, 0..=4).carry(1, z(0).ge(3));
    assert_eq!(good.check(&[-3, 2]), Ok(()));
    let fault = |stage: Stage| stage.check(&[-3, 2]).unwrap_err().to_string();
    assert!(
        fault(Stage { zero: Laurent::new(0, vec![-3, 1]), ..good.clone() })
            .contains("not zero at the base")
    );
    assert!(fault(good.clone().carry(-1, z(0).le(0))).contains("window of zeros"));
    assert_eq!(
        fault(good.substituted(|at, threshold| z(at).ge(threshold + 1))),
        "the window z[0]=3 z[-1]=4 gives the carries q[0]=0 q[-1]=1 and the digit 5, which is not in 0..4"
    );
    assert!(
        fault(Stage { cases: Vec::new(), ..good }.carry(Digit::MAX, z(0).ge(1))).contains("2^126")
    );
}

#[test]
fn every_closed_form_passes_the_checker() {
    let mut count = 0;
    for a in (1..12).chain([1000, 1i64 << 60]) {
        for b in (1..8).chain([a / 2, a - 2]) {
            for text in [
                format!("{a}/{b}"),
                format!("-{a}/{b}"),
                format!("x^2-{a}x+{b}"),
                format!("x^2-{a}x-{b}"),
            ] {
                let Ok(base) = Base::parse(&text) else { continue };
                for family in families(&base) {
                    for stage in
                        family.shortcuts.iter().chain(&family.opening).chain([&family.elimination])
                    {
                        assert_eq!(stage.check(base.polynomial()), Ok(()), "{text}: {stage:?}");
                        count += 1;
                    }
                }
            }
        }
    }
    assert!(count > 500);
}

#[test]
fn every_minimal_alphabet_of_the_paper_has_an_adder_by_both_methods() {
    let mut random = fastrand::Rng::with_seed(3);
    let bases = "2 3 7 -2 -3 -10 sqrt(3) 2^(1/3) x^3+3 -1+i 2i i*sqrt(2) x^2-3x+1 x^2-4x+1 x^2-7x+1 phi -phi \
                 x^2-2x-1 x^2-3x-1 x^2-6x-1 3/2 5/2 7/6 -3/2 -5/3 -7/6 sqrt(3/2) sqrt(phi)";
    for text in bases.split_whitespace() {
        let base = Base::parse(text).unwrap();
        let size = base.lower_bound();
        for digits in (0..size).map(|low| Alphabet::new(-low, size - 1 - low)) {
            for method in [Method::Best, Method::Paper]
                .into_iter()
                .filter(|_| base.why_no_adder(digits).is_none())
            {
                let rules = adders(&system(text, digits, method));
                assert!(method == Method::Best || rules.len() == 1);
                assert!(
                    base.ratio().is_none()
                        || rules.iter().any(|rule| rule.window().anticipation == 0)
                );
                rules.iter().for_each(|rule| {
                    assert_converts(&base, rule, digits + digits, digits, &mut random)
                });
            }
        }
    }
}

#[test]
fn the_paper_has_its_printed_alphabets_and_windows() {
    let printed = |base, digits: Digit| {
        adders(&system(base, Alphabet::new(0, digits), Method::Paper)).remove(0)
    };
    let alphabets = |rule: &Rule| {
        rule.stages.iter().map(|s| (s.input.high(), s.output.high())).collect::<Vec<_>>()
    };
    let algorithm_one = printed("x^2-5x+1", 4);
    assert_eq!(
        (alphabets(&algorithm_one), length(algorithm_one.window())),
        (vec![(8, 5), (5, 4)], 11)
    );
    assert_eq!(length(printed("phi", 2).window()), 21);
    assert_eq!(alphabets(&printed("-3", 3)), [(6, 5), (5, 4), (4, 3)]);
    assert_eq!(length(printed("-10", 10).window()), 21);
    assert_eq!(length(printed("3/2", 4).window()), 5);
    assert_eq!(length(printed("-3/2", 4).window()), 9);
}

#[test]
fn stages_do_not_grow_with_the_base_and_grow_slowly_with_the_source() {
    let fewest = |system: &System, from| {
        system.rules(from, system.digits).unwrap().iter().map(|r| r.stages.len()).min()
    };
    let wide = [
        ("2^64", 1 << 64),
        ("-10^9", 1_000_000_000),
        ("1001/3", 1003),
        ("x^2-1000x+1", 999),
        ("x^2-1000x-1", 1001),
    ];
    for (base, top) in wide {
        for digits in [Alphabet::new(0, top), Alphabet::balanced(top + 1)] {
            let system = system(base, digits, Method::Best);
            assert!(fewest(&system, digits + digits) <= Some(3), "{base} on {digits}");
            assert!(fewest(&system, digits.scaled(1 << 20)) <= Some(24), "{base} on {digits}");
        }
    }
}

#[test]
fn a_conversion_is_built_or_refused_with_a_theorem() {
    let mut random = fastrand::Rng::with_seed(4);
    for text in ["2", "10", "-2", "-5", "3/2", "-5/2", "2i", "phi", "x^2-4x+1", "x^2-3x-1"] {
        let base = Base::parse(text).unwrap();
        for _ in 0..30 {
            let size = base.lower_bound() + random.i128(0..4);
            let to = Alphabet::new(0, size - 1).shifted(-random.i128(0..size));
            let from = Alphabet::new(-random.i128(0..40) * random.i128(0..2), random.i128(0..40));
            let request = Request::new(text).digits(to.to_string());
            match StatedSystem::of(&request).unwrap().system().unwrap().rules(from, to) {
                Ok(rules) => {
                    assert_eq!(base.why_no_conversion(from, to), None, "{text}: {from} to {to}");
                    assert_converts(&base, &rules[0], from, to, &mut random);
                }
                Err(error) => assert!(
                    error.kind() == ErrorKind::Impossible || base.why_no_adder(to).is_some(),
                    "{error}"
                ),
            }
        }
    }
}

/// A later version keeps a request's default digits, so these must never change.
#[test]
fn default_digits_are_fixed() {
    let defaults = "2:-1..1 3:-1..2 10:-5..5 -10:-5..5 3/2:-2..2 7/6:-6..6 -1+i:-2..2 phi:-1..1 x^2-2x-1:-1..2 \
                    x^2-5x+2:-2..3 x^2-4x-2:-3..3 tribonacci:-4..5 plastic:-2..2 x^2-2x-2:-2..2 x^2+3x+3:-3..3 x^2+x+2:-1..2";
    for (base, digits) in defaults.split_whitespace().filter_map(|pair| pair.split_once(':')) {
        assert_eq!(
            System::resolve(&Request::new(base)).unwrap().digits.to_string(),
            digits,
            "{base}"
        );
    }
}

#[test]
fn a_random_base_has_an_adder_unless_a_conjugate_is_near_the_unit_circle() {
    let (mut random, mut built) = (fastrand::Rng::with_seed(5), 0);
    while built < 40 {
        let f: Vec<i32> = (0..random.u32(3..6)).map(|_| random.i32(-5..=5)).collect();
        let Ok(base) = Base::parse(&polynomial_text(&f)) else { continue };
        let method = if random.bool() { Method::Best } else { Method::General };
        match System::resolve(&Request::new(base.text()).method(method)) {
            Ok(system) => {
                let digits = system.digits;
                assert_eq!(base.why_no_adder(digits), None, "{base}");
                assert_converts(&base, &adders(&system)[0], digits + digits, digits, &mut random);
                built += 1;
            }
            Err(error) => {
                let mut norms =
                    base.conjugates().iter().map(|z| z.floats().iter().map(|x| x * x).sum::<f64>());
                assert!(norms.any(|norm| (0.64..1.5625).contains(&norm)), "{error}");
                assert_eq!(
                    error.kind() == ErrorKind::Impossible,
                    base.touches_unit_circle(),
                    "{error}"
                );
            }
        }
    }
}

/// Holds one base in `step` to its bounds, and counts those whose bound the periodic words raise.
fn sharpened_bounds(step: usize) -> usize {
    let (mut random, mut sharpened) = (fastrand::Rng::with_seed(7), 0);
    let small = (-6..=6).flat_map(|constant| (-5..=5).map(move |linear| vec![constant, linear, 1]));
    let drawn = (0..100).map(|_| (0..random.u32(3..5)).map(|_| random.i32(-9..=9)).collect());
    for f in small.chain(drawn).step_by(step) {
        let Ok(base) = Base::parse(&polynomial_text(&f)) else { continue };
        let Some(digits) = Catalogue::new(&base, Method::Best).smallest() else { continue };
        assert_eq!(base.why_no_adder(digits), None, "{base}");
        sharpened += usize::from(base.lower_bound() > base.bound_by_formulas());
    }
    sharpened
}

#[test]
fn no_bound_contradicts_an_adder() {
    assert!(sharpened_bounds(5) > 4);
}

#[test]
#[ignore = "takes minutes"]
fn every_bound_agrees_with_its_adder() {
    assert!(sharpened_bounds(1) > 40);
}

#[test]
fn the_later_families_add_on_every_alphabet_that_meets_the_bound() {
    let mut random = fastrand::Rng::with_seed(8);
    for text in "-2+i -3+i -7+i x^2+2x+3 x^2+6x+7 x^2-3x-2 x^2-4x-3 x^2-7x-6 x^4-5x^2-4".split(' ')
    {
        let base = Base::parse(text).unwrap();
        let size = base.lower_bound();
        for digits in
            [Alphabet::new(0, size - 1), Alphabet::balanced(size), Alphabet::new(1 - size, 0)]
        {
            let rule = adders(&system(text, digits, Method::Best)).remove(0);
            assert_converts(&base, &rule, digits + digits, digits, &mut random);
        }
    }
}

#[test]
fn a_rule_file_reads_back_and_is_repeated_for_wider_digits() {
    let mut random = fastrand::Rng::with_seed(6);
    for (base, top, method) in
        [("phi", 2, Method::Paper), ("-2^64", 1 << 64, Method::Best), ("3/2", 4, Method::Best)]
    {
        let built = system(base, Alphabet::new(0, top), method);
        let file = RuleFile {
            base: built.base.clone(),
            digits: built.digits,
            rule: adders(&built).remove(0),
        };
        let text = format!("\u{feff}{}", file.text().replace('\n', "\r\n"));
        let read = System::resolve(&Request::default().rule(text)).unwrap();
        assert_eq!(adders(&read)[0].window(), file.rule.window());
        let from = read.digits.scaled(5);
        assert_converts(
            &read.base,
            &read.rules(from, read.digits).unwrap()[0],
            from,
            read.digits,
            &mut random,
        );
    }
}
