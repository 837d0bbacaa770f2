use super::{Design, verify};
use crate::blocks::Circuit;
use crate::contract::{Method, Op, Request};
use crate::netlist::module::{Clocked, Expr, Statement};

fn wide() -> Request {
    Request::new("2^16").width(3)
}

/// Why `generate` would write nothing after a change to the circuit.
fn refusal(design: &Design, change: impl FnOnce(&mut Circuit)) -> String {
    let mut circuit = design.circuit.clone();
    change(&mut circuit);
    verify(&design.interface, &circuit).unwrap_err().to_string()
}

fn clocked(circuit: &mut Circuit, module: usize) -> &mut Clocked {
    let mut statements = circuit.netlist.modules[module].statements.iter_mut();
    statements
        .find_map(
            |statement| {
                if let Statement::Clocked(clocked) = statement { Some(clocked) } else { None }
            },
        )
        .unwrap()
}

#[test]
fn every_block_is_checked_and_fails_the_check_with_an_inverted_result() {
    for op in Op::NAMES.iter().map(|name| name.parse().unwrap()) {
        let request = match op {
            Op::Sum => wide().operands(3),
            Op::Convert => wide().from_digits("0..2^17"),
            Op::Serial => Request::new("2^16"),
            Op::Formula => Request::default().input("a,b:s8").expr("z = a*b"),
            _ => wide(),
        };
        let design = request.op(op).generate().unwrap();
        assert_eq!(design.report.checked_cases, 64, "{op}");
        let why = refusal(&design, |circuit| {
            let mut statements = circuit.netlist.modules[0].statements.iter_mut().rev();
            let last = statements
                .find_map(|statement| {
                    if let Statement::Assign(_, value) = statement { Some(value) } else { None }
                })
                .unwrap();
            *last = last.clone().invert_if(true);
        });
        assert!(why.starts_with("the netlist is wrong (") && why.contains(" has "), "{op}: {why}");
    }
}

#[test]
fn a_register_that_ignores_a_control_fails_the_check() {
    let accumulator = wide().op(Op::Accumulate).generate().unwrap();
    assert!(
        refusal(&accumulator, |circuit| clocked(circuit, 1).enable = None).contains("is wrong")
    );
    let to_one = Expr::Repeated("CELLS".into(), Box::new(Expr::code(17, 1)));
    assert!(
        refusal(&accumulator, |circuit| clocked(circuit, 1).reset =
            Some(("rst".into(), vec![to_one])))
        .contains("is wrong")
    );
    let pipeline = wide().stages(2).enable(true).generate().unwrap();
    assert!(refusal(&pipeline, |circuit| clocked(circuit, 0).enable = None).contains("is wrong"));
}

#[test]
fn other_ports_or_another_latency_than_were_settled_fail_the_check() {
    let mut design = wide().stages(1).generate().unwrap();
    design.interface.latency = 2;
    assert!(refusal(&design, |_| ()).contains("is wrong"));
    design.interface.ports[2].digits += 1;
    assert!(refusal(&design, |_| ()).contains("has other ports than were settled"));
}

#[test]
fn right_values_in_other_digits_than_the_models_fail_the_check() {
    let [ours, paper] = [Method::Best, Method::Paper]
        .map(|method| Request::new("2").width(4).method(method).generate().unwrap());
    assert!(
        refusal(&paper, |circuit| circuit.cell = ours.circuit.cell)
            .contains("differs from the golden model")
    );
}

#[test]
fn a_name_may_be_that_of_a_net_inside_but_not_of_a_port() {
    assert!(wide().name("v1").generate().is_ok());
    assert!(wide().name("z").generate().unwrap_err().to_string().contains("the name of a port"));
}
