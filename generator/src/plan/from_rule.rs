//! Plans that follow a rule's stages.

use super::{Operand, Plan, Split, Step, Term};
use crate::numeration::{Alphabet, Code};
use crate::rule::Stage;

/// Adds the operands position by position, then runs the stages. `inner` picks the code of each
/// signal between steps.
pub fn from_stages(
    origin: &str,
    operands: &[Operand],
    stages: &[Stage],
    result: &Code,
    mut inner: impl FnMut(Alphabet) -> Code,
) -> Plan {
    let mut plan = Plan::with_operands(origin, operands);
    let mut signal = |plan: &mut Plan, done: usize, range| match done == stages.len() {
        true => plan.signal("z".into(), result.clone()),
        false => plan.signal(format!("s{done}"), inner(range)),
    };
    plan.output = plan.inputs[0].signal;
    if !matches!(operands, [Operand { negated: false, .. }]) || stages.is_empty() {
        plan.output = signal(&mut plan, 0, Operand::total(operands));
        let (takes, low) = (plan.inputs.clone(), Some(Term::here(plan.output, 1)));
        plan.steps.push(Step::Split(Split { takes, constant: 0, cut: 0, high: None, low }));
    }
    for (index, stage) in stages.iter().enumerate() {
        let output = signal(&mut plan, index + 1, stage.output);
        plan.steps.push(Step::Carry { stage: stage.clone(), input: plan.output, output });
        plan.output = output;
    }
    plan
}

/// The operand, or its negative where the control `sub` is 1.
pub fn conditional_negation(operand: &Code, result: &Code) -> Plan {
    let mut plan = Plan::with_operands("negation digit by digit", &[Operand::plus(operand)]);
    plan.output = plan.signal("z".into(), result.clone());
    plan.steps.push(Step::Negate { input: plan.inputs[0].signal, output: plan.output });
    plan
}
