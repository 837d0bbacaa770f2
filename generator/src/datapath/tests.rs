use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::strategy::{Question, Strategy};
use super::*;
use crate::contract::Fabric;
use crate::formula::WordType;
use crate::netlist::Evaluator;
use crate::netlist::module::{Netlist, Statement};

/// Between them they raise every question about words in standard cells.
const FORMULAS: [(&str, &str); 14] = [
    ("a:u7 b:u5", "z = a*b"),
    ("a:s6 b:s7 c:u3", "z = c - 4*a*b + a*c"),
    ("a:s5 b:u4", "y = a*a - b*b; z = (2*b + 1)*(2*b + 1)"),
    ("a:u6 b:s6", "y = a*a; z:u7 = wrap(b*b - 3*(a*b))"),
    ("a,b,c:s4", "z = (a + b - 1)*(b - c)*(a + b - 1)"),
    ("a,b:u4 c:s3", "let t = a*b + c; y = t + a; z = 5*t - b > t >> 2"),
    ("x[8]:s5", "z = dot([-3,11,-37,105,105,-37,11,-3], x)"),
    ("x:s6 w:u6", "p = 3*x; q = 45*x - 11*w; r = 0x2d2d*x + 0xb0b*w; s = (p >> 1)*w + 99*x"),
    ("x[5]:u3", "z = 7*sum(x) + 14*x0*x1 - 28*x2"),
    ("a,b:s5 c:u2", "y = c ? a + b : a - b; z = abs(a*c - b)"),
    ("a,b,c:u4", "y = a + b == c*3; z:s4 = saturate(min(a*b, 9*c) - 40)"),
    ("a:u9 b:s3", "z = popcount(a)*b + (a[8:6] << 12) + 4096"),
    ("a:u4 b:s1", "p = -a; q = 2*a == 5; r:s9 = b; s = a*b*b; t = 7"),
    ("a,b:s4", "z = a < 0 ? (b > 1 ? 3*a + b : a*b) : 3*a + 5"),
];

fn order(formula: &Formula, stages: usize) -> DatapathOrder<'_> {
    DatapathOrder {
        formula,
        module: "m",
        goal: Goal::Balanced,
        effort: Default::default(),
        core: None,
        stages: Some(stages),
        mhz: None,
        time_scale: crate::clock::TimeScale::MODEL,
        fabric: None,
        controls: if stages > 0 { &[Control::Clock] } else { &[] },
        has_carry_chains: false,
        cells: Box::leak(Box::new(CellStore::new(
            None,
            Goal::Balanced,
            &crate::netlist::Library::OSU018,
        ))),
        wired: None,
    }
}

fn assert_right(formula: &Formula, module: Module, stages: usize) {
    let mut evaluator = Evaluator::new(&Netlist { modules: vec![module] }, &[]).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let inputs: Vec<_> = formula
            .inputs
            .iter()
            .map(|input| {
                WordType { bits: input.kind.bits(), signed: input.kind.is_signed() }
                    .wrapped(&BigInt::from(random.u128(..)))
            })
            .collect();
        for (port, value) in formula.inputs.iter().zip(&inputs) {
            evaluator.set(&port.name, (0..port.kind.bits()).map(|bit| value.bit(bit as u64)));
        }
        (0..stages).for_each(|_| evaluator.tick());
        for (port, wanted) in formula.outputs.iter().zip(formula.evaluate(&inputs)) {
            let wanted: Vec<_> = (0..port.kind.bits()).map(|bit| wanted.bit(bit as u64)).collect();
            assert_eq!(
                evaluator.get(&port.name),
                wanted,
                "{} of {:?} at {inputs:?}",
                port.name,
                formula.statements
            );
        }
    }
}

fn built(formula: &Formula, strategy: &Strategy) -> Datapath {
    build::build(order(formula, 0), strategy, usize::MAX).unwrap().datapath
}

#[test]
fn comments_say_what_each_unnamed_value_is() {
    let others = [
        ("x[4]:s5", "z = round(dot([3, 5, 7, 9], x), 2)"),
        ("a,b,c:u4", "z:u6 = wrap(a*b + c); y = (a*c + b >> 1) + a"),
        ("a,b,c,d:u4", "z = abs(a - b) + abs(c - d)"),
        ("a,b,c:d3", "z = (a*b + c - a)*b; less = a*c < b"),
    ];
    for (inputs, expr) in FORMULAS.into_iter().chain(others) {
        let formula = Formula::sample(inputs, expr).unwrap();
        let path = built(&formula, &Strategy::default());
        let (module, _) = cut_evenly(path, order(&formula, 0)).unwrap();
        let comments = module.statements.iter().filter_map(|statement| match statement {
            Statement::Comment(text) => Some(text.as_str()),
            _ => None,
        });
        let text = comments.collect::<Vec<_>>().join(" ");
        for word in text.split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            if word.strip_prefix('t').is_some_and(|count| count.parse::<usize>().is_ok()) {
                let is_told =
                    [" = ", " ("].iter().any(|next| text.contains(&[word, next].concat()));
                assert!(is_told, "{word} in {expr}: {text}");
            }
        }
    }
}

#[test]
fn every_strategy_is_right_and_keeps_its_ledger() {
    let (mut random, mut questions) = (fastrand::Rng::with_seed(2), BTreeSet::new());
    for (inputs, expr) in FORMULAS {
        let (formula, mut strategy) = (Formula::sample(inputs, expr).unwrap(), Strategy::default());
        for round in 0..24 {
            let mut built = build::build(order(&formula, 0), &strategy, usize::MAX).unwrap();
            tune::tune(&mut built.datapath, Goal::Delay, 0.002, 0);
            built.datapath.has_carry_chains = round % 3 == 2;
            let (module, _) = cut_evenly(built.datapath, order(&formula, round % 4))
                .unwrap_or_else(|why| panic!("{expr} by {strategy:?}: {why}"));
            assert_right(&formula, module, round % 4);
            for (question, values) in built.raised {
                let value = random.choice(values).filter(|_| round > 12);
                strategy =
                    strategy.with(question, value, random.usize(..question.alternatives().len()));
                questions.insert(question);
            }
        }
    }
    assert_eq!(questions.len(), 7);
}

#[test]
fn every_strategy_is_right_on_carry_chains() {
    let mut random = fastrand::Rng::with_seed(3);
    for (inputs, expr) in FORMULAS {
        let (formula, mut strategy) = (Formula::sample(inputs, expr).unwrap(), Strategy::default());
        for round in 0..12 {
            let fabric = LutFabric::of([Fabric::Ice40, Fabric::Ecp5, Fabric::Xilinx][round % 3]);
            let order = DatapathOrder { fabric, ..order(&formula, round % 4) };
            let mut built = build::build(order, &strategy, usize::MAX).unwrap();
            built.datapath.lookahead = Some(2).filter(|_| round % 5 == 1);
            let (module, _) = cut_evenly(built.datapath, order)
                .unwrap_or_else(|why| panic!("{expr} by {strategy:?}: {why}"));
            assert_right(&formula, module, round % 4);
            for question in built.raised.into_keys() {
                strategy =
                    strategy.with(question, None, random.usize(..question.alternatives().len()));
            }
        }
    }
}

#[test]
fn a_faster_clock_takes_more_stages_and_each_keeps_its_period() {
    let formula = Formula::sample("a,b:u12", "z = a*b").unwrap();
    let stages = |mhz: f64| {
        let fabric = LutFabric::of(Fabric::Ice40);
        let order = DatapathOrder { fabric, mhz: Some(mhz), stages: None, ..order(&formula, 1) };
        let (module, facts) = datapath(order).unwrap();
        assert!(f64::from(facts.period) * mhz <= 1e6);
        assert_right(&formula, module, facts.stages);
        facts.stages
    };
    assert!(stages(20.0) == 1 && stages(120.0) < stages(220.0));
}

#[test]
fn a_register_with_many_readers_is_copied() {
    let formula = Formula::sample("a,b:u200 c,d:u8", "z = c < d ? a : b").unwrap();
    let order = DatapathOrder { fabric: LutFabric::of(Fabric::Ice40), ..order(&formula, 2) };
    let (module, _) = datapath(order).unwrap();
    assert!(module.statements.iter().any(|statement| matches!(statement, Statement::Kept(_))));
}

fn proves(formula: &Formula, record: &serde_json::Value) -> bool {
    Ledger::read(record, formula)
        .is_ok_and(|ledger| ledger::audit(formula, &ledger, Thoroughness::Proof).is_ok())
}

#[test]
fn every_way_to_carry_between_digits_is_proved() {
    let formula = Formula::sample("a,b:bcd5", "z:bcd6 = a + b; less = a < b").unwrap();
    let (order, mut strategy) = (order(&formula, 0), Strategy::default());
    for round in 0..6 {
        let built = build::build(order, &strategy, usize::MAX).unwrap();
        assert!(
            proves(&formula, &cut_evenly(built.datapath, order).unwrap().1.ledger),
            "{strategy:?}"
        );
        for question in [Question::Lookahead, Question::CarryIn, Question::CarryOut] {
            assert!(built.raised.contains_key(&question), "{question:?}");
            strategy = strategy.with(question, None, (round + 1) % question.alternatives().len());
        }
    }
}

#[test]
fn a_chain_with_a_stuck_gate_is_not_proved() {
    let formula = Formula::sample("a,b:bcd2 x:d5", "z:bcd3 = a + b; less = x < 0").unwrap();
    let (_, facts) = cut_evenly(built(&formula, &Strategy::default()), order(&formula, 0)).unwrap();
    let stuck = |(index, entry): (usize, &serde_json::Value)| {
        let (_, rest) = entry.as_str()?.strip_prefix("gate ")?.split_once(' ')?;
        // An adder's own gates are held to the file, and not to the formula.
        (!rest.starts_with("z_total")).then_some(())?;
        let mut record = facts.ledger.clone();
        record["entries"][index] = format!("gate 0 {rest}").into();
        Some(proves(&formula, &record))
    };
    let entries = facts.ledger["entries"].as_array().unwrap();
    let verdicts: Vec<_> = entries.iter().enumerate().filter_map(stuck).collect();
    assert!(proves(&formula, &facts.ledger) && verdicts.len() > 30);
    assert!(!verdicts.contains(&true));
}

#[test]
fn a_deep_design_is_right_through_its_procedures() {
    let steps: String =
        (0..64).map(|i| format!("let t{}:u8 = wrap((t{i}*b >> 4) + {i});", i + 1)).collect();
    let formula = Formula::sample("t0,b:u8", &(steps + "z = t64")).unwrap();
    for stages in [0, 3] {
        let (module, _) =
            cut_evenly(built(&formula, &Strategy::default()), order(&formula, stages)).unwrap();
        assert!(
            module
                .statements
                .iter()
                .any(|statement| matches!(statement, Statement::Procedure { .. }))
        );
        assert_right(&formula, module, stages);
    }
}

#[test]
fn like_terms_merge_and_one_carry_serves_a_whole_sum() {
    let summary = |inputs, expr| {
        built(&Formula::sample(inputs, expr).unwrap(), &Strategy::default()).summary().pop()
    };
    assert_eq!(summary("a,b:s8", "z = a*b - b*a + a + a"), None);
    assert_eq!(summary("a,b:s8", "z = a - b").unwrap(), "1 prefix adder");
    assert!(
        summary("a,b,c,d:s8", "z = a*b - (c*d - (a + 7))").unwrap().ends_with(", 1 prefix adder")
    );
    assert_eq!(summary("a,b:u8", "z = a == b"), None);
}

#[test]
fn tuning_lowers_the_cost_and_each_goal_wins_by_its_own_measure() {
    let formula = Formula::sample("a,b:u12", "z = a*b").unwrap();
    let cost =
        |goal, effort| tune::tune(&mut built(&formula, &Strategy::default()), goal, effort, 0);
    let [rough, balanced, quick, small] =
        [(Goal::Balanced, 0.0), (Goal::Balanced, 0.2), (Goal::Delay, 0.2), (Goal::Area, 0.2)]
            .map(|(goal, effort)| cost(goal, effort));
    assert!(balanced.score(Goal::Balanced) < 0.97 * rough.score(Goal::Balanced));
    assert!(quick.delay < balanced.delay && balanced.delay < small.delay);
    assert!(quick.area > balanced.area && balanced.area > small.area);
}

#[test]
fn a_cut_goes_where_few_bits_cross() {
    let registers = |inputs, expr, stages| {
        let formula = Formula::sample(inputs, expr).unwrap();
        let logic = lower::lower(built(&formula, &Strategy::default()), None).logic;
        let spans = stages::evenly(&logic, None, stages).spans;
        naming::name(&logic, &spans, order(&formula, stages)).register_bits
    };
    assert_eq!(registers("x:u64", "z = popcount(x)", 1), 7);
    // Stages beyond the logic's depth hold just the seven bits of the count, or the two inputs.
    assert_eq!(
        registers("x:u64", "z = popcount(x)", 101) - registers("x:u64", "z = popcount(x)", 100),
        7
    );
    assert_eq!(
        registers("a:u2", "z = a*0x1234567", 101) - registers("a:u2", "z = a*0x1234567", 100),
        2
    );
    assert!(registers("x:u64", "z = popcount(x)", 2) <= 7 + 24);
}

#[test]
fn a_strategy_that_grows_too_large_is_given_up() {
    let formula = Formula::sample("a,b:u8", "z = a*b").unwrap();
    assert!(build::build(order(&formula, 0), &Strategy::default(), 63).is_err());
}
