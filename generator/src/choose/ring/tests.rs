use super::*;
use crate::Request;
use crate::choose::effort::Effort;
use crate::contract::Goal;
use crate::netlist::Library;

const BY: Yardstick = Yardstick { goal: Goal::Balanced, library: &Library::OSU018 };

fn chain(base: &str, digits: &str, negated: bool) -> (Arc<RingSystem>, Chain) {
    let ring = System::resolve(&Request::new(base).digits(digits)).unwrap().ring.unwrap();
    let operands = [Operand::plus(&ring.cell), Operand { code: ring.cell.clone(), negated }];
    let sum = Sum { operands: operands.into(), by_sub: false, result: ring.cell.clone() };
    let (chain, _) = own_chain(&ring, &sum, true, BY).unwrap();
    (ring, chain)
}

#[test]
fn a_square_of_nine_digits_gets_full_adders_in_each_base_that_turns_it() {
    for (base, digits) in
        [("2i", "{0, ±1, ±i, ±(1+i), ±(1-i)}"), ("-2i", "{0, ±3, ±3i, ±(3+3i), ±(3-3i)}")]
    {
        for negated in [false, true] {
            let (_, chain) = chain(base, digits, negated);
            assert!(chain.len() == 1 && chain[0].plan.origin.starts_with("full adders"), "{base}");
        }
    }
}

#[test]
fn a_section_is_right_only_where_its_marks_may_meet_and_a_wrong_gate_shows() {
    let (ring, chain) = chain("eisenstein", "{0, ±1, ±omega, ±omega^2}", false);
    let Section { plan, graph, .. } = &*chain[1];
    let (sum, polynomial) = (Sum::of(plan).unwrap(), ring.base.polynomial());
    let code = &sum.operands[0].code;
    assert!(code.mark_bits() > 0);

    let table: Vec<_> = (0..1 << code.bits()).map(|own| code.point(own)).collect();
    let unmarked = crate::numeration::Code::of_points(ring.radix.frame, &table, None).unwrap();
    let careless = Sum { operands: vec![Operand::plus(&unmarked)], ..sum.clone() };
    assert!(careless.plan("", graph.clone()).check(polynomial).is_err());

    let mut broken: Graph = graph.to_string().replacen("= and ", "= xor ", 1).parse().unwrap();
    broken.carries.clone_from(&graph.carries);
    assert!(sum.plan("", broken).check(polynomial).is_err());
    assert!(plan.check(&[4, 3, 1]).unwrap_err().to_string().contains("do not cancel"));
}

#[test]
fn cells_abreast_are_a_cell_whichever_way_their_carries_go() {
    // Any cell will do, however large.
    let effort = Effort { walks: 1000, max_work: 10_000_000, ..Effort::FIRST_ROUND };
    for (base, digits, span) in [
        ("2", "-1..1", 3),
        ("-1+i", "-1..1", 4),
        ("phi", "0..2", 2),
        ("3/2", "0..4", 2),
        ("2i", "{0, ±1, ±i, ±(1+i), ±(1-i)}", 2),
    ] {
        let request = Request::new(base).digits(digits).span(span);
        let system = System::resolve(&request).unwrap();
        let (ring, narrow) = (system.ring.as_ref().unwrap(), system.narrower().unwrap());
        let sum = Sum {
            operands: vec![Operand::plus(&ring.cell); 2],
            by_sub: false,
            result: ring.cell.clone(),
        };
        let Sum { operands, result, .. } = narrower_sum(&sum, ring, &narrow);
        let chain = Chooser::new(&narrow, &request, &effort).convert(operands, &result);
        assert!(plan_abreast(&sum, ring, &Network::of_chain(chain.unwrap())).is_some(), "{base}");
    }
}
