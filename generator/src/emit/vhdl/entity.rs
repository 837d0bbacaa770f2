//! One module, as an entity and its architecture.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Vocabulary, WordKind};
use super::names::{NameOwner, Spellings, verbatim};
use super::region::VhdlRegion;
use crate::contract::Direction;
use crate::emit::text::COLUMNS;
use crate::netlist::module::{Clocked, Expr, Instance, Module, Net, Size, Statement, Terminal};

/// A module, and its names in VHDL.
pub struct DesignUnit<'a> {
    pub module: &'a Module,
    pub owner: NameOwner,
    pub names: Spellings,
    /// What stands after an instance's label.
    pub reference: String,
}

pub struct EntityPrinter<'a> {
    unit: &'a DesignUnit<'a>,
    all: &'a FxHashMap<&'a str, DesignUnit<'a>>,
    pub words: Vocabulary<'a>,
    has_attribute: bool,
}

/// Such a comment tells why the Verilog has its shape.
fn is_about_verilog(comment: &str) -> bool {
    comment.contains("Icarus") || comment.contains("Verilator")
}

impl<'a> EntityPrinter<'a> {
    pub fn new(
        unit: &'a DesignUnit<'a>,
        all: &'a FxHashMap<&'a str, DesignUnit<'a>>,
        package: &'a str,
    ) -> Self {
        let net = |own: &Terminal| (own.net.name.clone(), own.net.clone());
        let words = Vocabulary {
            names: unit.names.clone(),
            nets: unit.module.terminals.iter().map(net).collect(),
            stand_ins: FxHashMap::default(),
            package,
            called: Default::default(),
        };
        Self { unit, all, words, has_attribute: false }
    }

    /// `keyword` is `entity` or `component`.
    pub fn declaration(&mut self, indent: &str, keyword: &str) -> String {
        let DesignUnit { module, names, .. } = self.unit;
        let generic = |(name, default): &(String, usize)| {
            format!("{} : natural := {default}", names.get(name))
        };
        let column = module.terminals.iter().map(|own| names.get(&own.net.name).len()).max();
        let port = |Terminal { direction, net, .. }: &Terminal| {
            let (name, column) = (names.get(&net.name), column.unwrap_or(0));
            let mode = if *direction == Direction::Input { "in " } else { "out" };
            format!("{name:column$} : {mode} {}", self.words.type_of(net))
        };
        let clause = |keyword: &str, items: Vec<String>| match items.is_empty() {
            true => String::new(),
            false => {
                let items = items.join(&format!(";\n{indent}    "));
                format!("{indent}  {keyword} (\n{indent}    {items}\n{indent}  );\n")
            }
        };
        let generics = clause("generic", module.parameters.iter().map(generic).collect());
        let ports = clause("port", module.terminals.iter().map(port).collect());
        let name = verbatim(&module.name);
        format!("{indent}{keyword} {name} is\n{generics}{ports}{indent}end {keyword} {name};\n")
    }

    pub fn architecture(&mut self) -> String {
        let module = self.unit.module;
        let (mut region, mut read) = (VhdlRegion::within(""), FxHashSet::default());
        module.statements.iter().for_each(|statement| self.reads(statement, &mut read));
        let is_held =
            |own: &&Terminal| own.direction == Direction::Output && read.contains(&own.net.name);
        let held: Vec<_> = module.terminals.iter().filter(is_held).map(|own| &own.net).collect();
        for net in &held {
            let stand_in = self.words.names.fresh(&format!("{}_inner", net.name));
            region.signal(stand_in.clone(), self.words.type_of(net));
            self.words.stand_ins.insert(net.name.clone(), stand_in);
        }
        module.statements.iter().for_each(|statement| self.statement(&mut region, statement));
        region.gap();
        for Net { name, .. } in held {
            region.line(&format!("{} <= {};", self.words.names.get(name), self.words.signal(name)));
        }
        let own = self.words.names.fresh("rtl");
        let head = format!("architecture {own} of {} is", verbatim(&module.name));
        region.text(&head, &format!("end architecture {own};"))
    }

    fn formal(&self, instance: &Instance, pin: &str) -> &'a Terminal {
        let mut terminals = self.all[&*instance.module].module.terminals.iter();
        terminals.find(|own| own.net.name == pin).expect("the evaluator has run this netlist")
    }

    fn reads(&self, statement: &Statement, read: &mut FxHashSet<String>) {
        let mut note = |word: &Expr| word.clone().nets(&mut |name| _ = read.insert(name.into()));
        match statement {
            Statement::Remarked(inner, _) | Statement::Kept(inner) => self.reads(inner, read),
            Statement::Wire(_, Some(value)) | Statement::Assign(_, value) => note(value),
            Statement::Clocked(Clocked { enable, loads, .. }) => {
                loads.iter().for_each(|load| note(&load.1));
                read.extend(enable.clone());
            }
            Statement::Procedure { steps: all, .. } | Statement::Repeat { body: all, .. } => {
                all.iter().for_each(|inner| self.reads(inner, read))
            }
            Statement::Instance(instance) => {
                let is_input = |pin: &&(String, Expr)| {
                    self.formal(instance, &pin.0).direction == Direction::Input
                };
                instance.pins.iter().filter(is_input).for_each(|pin| note(&pin.1));
            }
            _ => {}
        }
    }

    fn declare(&mut self, region: &mut VhdlRegion, net: &Net) {
        region.signal(self.words.signal(&net.name), self.words.type_of(net));
        self.words.nets.insert(net.name.clone(), net.clone());
    }

    /// A signal for a word, where VHDL takes only a name.
    fn temporary(&mut self, region: &mut VhdlRegion, like: &str, word: &Expr) -> String {
        // No net of the netlist has a space in its name.
        let (name, spelt) =
            (format!("{like} {}", self.words.nets.len()), self.words.names.fresh(like));
        self.words.stand_ins.insert(name.clone(), spelt);
        self.declare(region, &Net::vector(&name, self.words.bits(word) - 1));
        name
    }

    fn assign(&mut self, region: &mut VhdlRegion, target: &Expr, value: &Expr) {
        let Expr::Joined(parts) = target else {
            let kind = self.words.kind(target);
            let (target, value) = (self.words.word(target, kind), self.words.waveform(value, kind));
            return region.line(&format!("{target} <= {value};"));
        };
        let whole = if let Expr::Net(name) = value {
            name.clone()
        } else {
            let whole = self.temporary(region, "whole", value);
            self.assign(region, &whole[..].into(), value);
            whole
        };
        let mut low = Size::from(0);
        for part in parts.iter().rev() {
            let bits = self.words.bits(part);
            self.assign(region, part, &Expr::up(&whole, low.clone(), bits.clone()));
            low = low + bits;
        }
    }

    fn statement(&mut self, region: &mut VhdlRegion, statement: &Statement) {
        match statement {
            Statement::Gap => region.gap(),
            Statement::Comment(text) if is_about_verilog(text) => {}
            Statement::Comment(text) => region.comment(text),
            Statement::Remarked(inner, remark) if is_about_verilog(remark) => {
                self.statement(region, inner)
            }
            Statement::Remarked(inner, remark) => {
                region.remarked(remark, |region| self.statement(region, inner))
            }
            Statement::Kept(inner) => {
                self.statement(region, inner);
                if let Statement::Register(net) = &**inner {
                    if !std::mem::replace(&mut self.has_attribute, true) {
                        region.declare("attribute keep : string;");
                    }
                    let name = self.words.signal(&net.name);
                    region.declare(&format!("attribute keep of {name} : signal is \"true\";"));
                }
            }
            Statement::Size(name, value) => {
                let (name, value) = (self.words.signal(name), self.words.size(value));
                region.declare(&format!("constant {name} : natural := {value};"));
            }
            Statement::Constant(net, value) => {
                let (name, kind) = (self.words.signal(&net.name), self.words.type_of(net));
                let value = self.words.word(value, WordKind::of(net));
                region.declare(&format!("constant {name} : {kind} := {value};"));
                self.words.nets.insert(net.name.clone(), net.clone());
            }
            Statement::Wire(net, None) | Statement::Register(net) => self.declare(region, net),
            Statement::Wire(net, Some(value)) => {
                self.declare(region, net);
                self.assign(region, &net.name[..].into(), value);
            }
            Statement::Assign(target, value) => self.assign(region, target, value),
            Statement::Clocked(clocked) => self.clocked(region, clocked),
            Statement::Procedure { label, steps } => {
                let label = self.words.signal(label);
                let inner = self.within(region, steps);
                region.nest(inner, &format!("{label} : block"), &format!("end block {label};"));
            }
            Statement::Repeat { label, index, count, body } => {
                let [label, index] = [label, index].map(|name| self.words.signal(name));
                let last = self.words.size(&(count.clone() - 1));
                let head = format!("{label} : for {index} in 0 to {last} generate");
                let inner = self.within(region, body);
                region.nest(inner, &head, &format!("end generate {label};"));
            }
            Statement::Instance(instance) => self.instance(region, instance),
        }
    }

    fn within(&mut self, outer: &VhdlRegion, statements: &[Statement]) -> VhdlRegion {
        let mut inner = VhdlRegion::within(&outer.indent);
        statements.iter().for_each(|statement| self.statement(&mut inner, statement));
        inner
    }

    fn clocked(
        &mut self,
        region: &mut VhdlRegion,
        Clocked { clock, reset, enable, loads }: &Clocked,
    ) {
        let mut bit = |net: &String| self.words.word(&net[..].into(), WordKind::Bit);
        let (clock, enable) = (bit(clock), enable.as_ref().map(&mut bit));
        let mut branches: Vec<(Option<String>, Vec<&Expr>)> = Vec::new();
        if let Some((net, values)) = reset {
            branches.push((Some(format!("if {} = '1' then", bit(net))), values.iter().collect()));
        }
        let head = match enable {
            Some(net) => Some(format!("{}if {net} = '1' then", "els".repeat(branches.len()))),
            None => reset.as_ref().map(|_| "else".into()),
        };
        let depth = 2 + usize::from(head.is_some());
        branches.push((head, loads.iter().map(|load| &load.1).collect()));

        region.line(&format!("process ({clock})"));
        region.line("begin");
        region.deeper(1, &format!("if rising_edge({clock}) then"));
        for (head, values) in branches {
            head.iter().for_each(|head| region.deeper(2, head));
            for ((register, _), value) in loads.iter().zip(values) {
                let value = self.words.word(value, WordKind::of(&self.words.nets[register]));
                region.deeper(depth, &format!("{} <= {value};", self.words.signal(register)));
            }
        }
        (1..depth).rev().for_each(|level| region.deeper(level, "end if;"));
        region.line("end process;");
    }

    fn instance(&mut self, region: &mut VhdlRegion, instance: &Instance) {
        let DesignUnit { names, reference, .. } = &self.all[&*instance.module];
        let mut pins = Vec::new();
        for (pin, word) in &instance.pins {
            let Terminal { direction, net, .. } = self.formal(instance, pin);
            let (mut formal, kind) = (names.get(pin).to_owned(), WordKind::of(net));
            let actual = match self.words.name(word, kind) {
                Some(name) => name,
                None if matches!(word, Expr::Constant(_)) => self.words.word(word, kind),
                None => {
                    let like = format!("{}_{pin}", instance.name);
                    let own = Expr::Net(self.temporary(region, &like, word));
                    match direction {
                        Direction::Input => self.assign(region, &own, word),
                        Direction::Output => self.assign(region, word, &own),
                    }
                    let own_kind = self.words.kind(&own);
                    if (kind, own_kind) == (WordKind::Vector, WordKind::Bit) {
                        formal += "(0)";
                    }
                    self.words.word(&own, if own_kind == WordKind::Bit { own_kind } else { kind })
                }
            };
            pins.push(format!("{formal} => {actual}"));
        }
        let setting = |(name, size): &(String, Size)| {
            format!("{} => {}", names.get(name), self.words.size(size))
        };
        let settings: Vec<_> = instance.parameters.iter().map(setting).collect();
        let head = format!("{} : {reference}", self.words.signal(&instance.name));
        let short = format!("{head} port map ({});", pins.join(", "));
        if settings.is_empty() && region.indent.len() + short.len() <= COLUMNS {
            return region.line(&short);
        }
        region.line(&head);
        if !settings.is_empty() {
            region.deeper(1, &format!("generic map ({})", settings.join(", ")));
        }
        region.deeper(1, "port map (");
        for (number, pin) in (1..).zip(&pins) {
            region.deeper(2, &format!("{pin}{}", if number < pins.len() { "," } else { "" }));
        }
        region.deeper(1, ");");
    }
}
