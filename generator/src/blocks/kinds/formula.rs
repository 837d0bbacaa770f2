//! A datapath for a formula.

use crate::blocks::kind::{BlockKind, Circuit, Settled};
use crate::blocks::options::{Takes, missing};
use crate::blocks::spec::Spec;
use crate::contract::{Interface, Method, Request};
use crate::datapath::{DatapathOrder, datapath};
use crate::error::{Error, Result};
use crate::netlist::module::Netlist;
use crate::numeration::BaseRecord;

pub const BLOCK: BlockKind = BlockKind {
    options: &[Takes::Formula, Takes::Stages],
    check,
    needs_width: |_| false,
    adds: false,
    ..BlockKind::new(|_| "carry-free datapath".into(), settle)
};

fn check(request: &Request) -> Result<()> {
    let for_numerals = [
        ("--digits", request.digits.is_some()),
        ("--encoding", request.encoding.is_some()),
        ("--method", request.method != Method::default()),
        ("--rule", request.rule.is_some()),
    ];
    match for_numerals.into_iter().find(|option| option.1) {
        Some((option, _)) => {
            missing(&format!("a formula of binary words takes no {option}"), "leave it out")
        }
        None => Ok(()),
    }
}

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let request = &spec.request;
    let interface = Interface::of_formula(BaseRecord::of(&spec.system.base), request)?;
    let fill = move |interface: &Interface, module: &str| {
        let formula = interface.formula.as_ref().expect("it was just read");
        let order = DatapathOrder {
            formula,
            module,
            goal: request.optimize,
            stages: interface.latency as usize,
            controls: &interface.controls,
        };
        let (module, facts) = datapath(order)
            .map_err(|why| Error::bug(&format!("the datapath differs from the formula ({why})")))?;
        let (window, row, cell, sections) = Default::default();
        Ok(Circuit {
            netlist: Netlist { modules: vec![module] },
            window,
            row,
            cell,
            sections,
            candidates: facts.candidates,
            datapath: Some(facts),
        })
    };
    Ok(Settled { interface, fill: Box::new(fill) })
}
