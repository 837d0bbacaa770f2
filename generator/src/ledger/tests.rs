use serde_json::json;

use super::*;
use crate::formula::Formula;

/// A multiplier of two bits by two.
const PRODUCT: &str = "gate 8 p0 = a[0] b[0]; gate 8 p1 = a[1] b[0]; gate 8 p2 = a[0] b[1]; gate 8 p3 = a[1] b[1]; \
    count s1 c2 = p1 p2; add z2 z3 = p3,c2/ /; word 2 = p0 s1 z2 z3";

fn audited(inputs: &str, expr: &str, entries: &str) -> Result<Vec<Vec<DataBit>>, String> {
    let formula = Formula::sample(inputs, expr).unwrap();
    let record = json!({ "version": 1, "entries": entries.split("; ").collect::<Vec<_>>() });
    audit(&formula, &Ledger::read(&record, &formula)?, Thoroughness::Proof)
}

#[test]
fn a_right_ledger_passes_and_each_slip_in_it_fails() {
    assert_eq!(audited("a,b:u2", "z = a*b", PRODUCT).unwrap()[0].len(), 4);
    let slips = [
        ("8 p3", "e p3", "something else"),
        ("= p1 p2", "= p1 p1", "something else"),
        ("p3,c2", "p3,~c2", "something else"),
        ("p3,c2/ /", "p3/ c2/", "something else"),
        ("z2 z3 =", "z3 z2 =", "something else"),
        ("s1 z2 z3", "s1 z2", "does not fit"),
        ("word 2", "word 1", "lacks a word"),
        ("word 2", "word 3", "malformed"),
        ("p2 = a[0]", "p1 = a[0]", "malformed"),
        ("= p1 p2", "= p1 z2", "malformed"),
        ("p3,c2/ /", "p3/ c2,0,0/", "malformed"),
    ];
    for (old, new, why) in slips {
        let refusal = audited("a,b:u2", "z = a*b", &PRODUCT.replace(old, new)).unwrap_err();
        assert!(refusal.contains(why), "{new}: {refusal}");
    }
    assert!(audited("a:u2 b:s2", "z = a*b", PRODUCT).is_err());
}

#[test]
fn a_test_for_zero_must_span_the_whole_range() {
    let differ =
        |columns: &str| audited("a,b:u2", "z = a != b", &format!("match 3 same = {columns}"));
    assert!(differ("a[0],~b[0]/ a[1],~b[1]/").is_ok());
    assert!(differ("a[0],~b[0]/").is_err() && differ("a[0],b[0]/ a[1],b[1]/").is_err());
    assert!(audited("a,b:u2", "z = a != b", "match 3 0 = a[0],~b[0]/ a[1],~b[1]/").is_err());
}

#[test]
fn what_is_written_is_read_again() {
    let formula = Formula::sample("a,b:u2", "z = a*b").unwrap();
    let stored = json!({ "version": 1, "entries": PRODUCT.split("; ").collect::<Vec<_>>() });
    let ledger = Ledger::read(&stored, &formula).unwrap();
    assert_eq!(record(&ledger.entries, &[], None, |signal| ledger.wires[signal].clone()), stored);
}
