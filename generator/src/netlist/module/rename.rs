//! A name inside a top module gives way to the module's own, which it would hide.

use super::{Clocked, Expr, Module, Size, Slice, Statement};

/// Neither a module's name nor any other of ours ends so.
pub fn given_way(name: &str) -> String {
    format!("{name}_")
}

impl Module {
    /// Renames whatever has the module's name. That must be no terminal and no parameter.
    pub fn give_way(&mut self) {
        let renaming = Renaming(&self.name);
        self.statements.iter_mut().for_each(|statement| renaming.statement(statement));
    }
}

struct Renaming<'a>(&'a str);

impl Renaming<'_> {
    fn name(&self, name: &mut String) {
        if name == self.0 {
            *name = given_way(name);
        }
    }

    fn size(&self, size: &mut Size) {
        match size {
            Size::Number(_) => {}
            Size::Name(name) => self.name(name),
            Size::Infix(_, parts) => parts.iter_mut().for_each(|part| self.size(part)),
            Size::Choice(parts) => parts.iter_mut().for_each(|part| self.size(part)),
        }
    }

    fn word(&self, word: &mut Expr) {
        match word {
            Expr::Net(name) => self.name(name),
            Expr::Slice(name, slice) => {
                self.name(name);
                match &mut **slice {
                    Slice::Bit(index) => self.size(index),
                    Slice::Between { high: one, low: other }
                    | Slice::Up { low: one, bits: other }
                    | Slice::Down { high: one, bits: other } => {
                        [one, other].into_iter().for_each(|size| self.size(size))
                    }
                }
            }
            Expr::Repeated(size, _) | Expr::When(size, _) => self.size(size),
            _ => {}
        }
        word.parts().for_each(|part| self.word(part));
    }

    fn statement(&self, statement: &mut Statement) {
        if let Statement::Constant(net, _) | Statement::Wire(net, _) | Statement::Register(net) =
            statement
        {
            self.name(&mut net.name);
            net.high.iter_mut().for_each(|high| self.size(high));
        }
        match statement {
            Statement::Gap
            | Statement::Comment(_)
            | Statement::Wire(_, None)
            | Statement::Register(_) => {}
            Statement::Remarked(statement, _) | Statement::Kept(statement) => {
                self.statement(statement)
            }
            Statement::Size(name, size) => {
                self.name(name);
                self.size(size);
            }
            Statement::Constant(_, value) | Statement::Wire(_, Some(value)) => self.word(value),
            Statement::Assign(target, value) => {
                [target, value].into_iter().for_each(|word| self.word(word))
            }
            Statement::Clocked(Clocked { reset, loads, .. }) => {
                reset.iter_mut().flat_map(|reset| &mut reset.1).for_each(|value| self.word(value));
                for (register, value) in loads {
                    self.name(register);
                    self.word(value);
                }
            }
            Statement::Procedure { label, steps } => {
                self.name(label);
                steps.iter_mut().for_each(|step| self.statement(step));
            }
            Statement::Repeat { label, index, count, body } => {
                [label, index].into_iter().for_each(|name| self.name(name));
                self.size(count);
                body.iter_mut().for_each(|statement| self.statement(statement));
            }
            Statement::Instance(instance) => {
                self.name(&mut instance.name);
                instance.parameters.iter_mut().for_each(|setting| self.size(&mut setting.1));
                instance.pins.iter_mut().for_each(|pin| self.word(&mut pin.1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::netlist::Evaluator;
    use crate::netlist::module::{Module, Netlist};
    use crate::netlist::testing::{apply, graph, module};

    #[test]
    fn a_wire_with_the_modules_name_gets_another_wherever_it_stands() {
        let text = "a = input 0 0; b = input 0 1; g = xor a b; y = wire z 0 g; z = wire z 1 !g";
        let mut top = Module { name: "n1".into(), ..module(&graph(text), &[]) };
        top.give_way();
        assert!(top.net_names().eq(["x", "z", "n1_"]));
        assert_eq!(apply(&mut Evaluator::new(&Netlist { modules: vec![top] }, &[]).unwrap(), 2), 1);
    }
}
