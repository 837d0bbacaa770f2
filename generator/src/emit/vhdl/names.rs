//! Names in VHDL, which ignores case and has other reserved words. The user's stay, or are refused. Ours give way.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::keywords::{is_reserved, is_reserved_in_vhdl};
use crate::netlist::module::{Module, Statement};

/// What our VHDL names of its libraries, and so no declaration may hide.
const NEEDED: [&str; 9] = [
    "ieee",
    "keep",
    "natural",
    "rising_edge",
    "std",
    "std_logic",
    "std_logic_vector",
    "string",
    "work",
];

/// Why it is no basic identifier that we can declare.
fn objection(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    if is_reserved_in_vhdl(&lower) {
        Some("it is a reserved word there")
    } else if NEEDED.contains(&&*lower) {
        Some("it would hide a name that the design needs")
    } else if ["pragma", "psl"].contains(&&*lower) {
        Some("tools read a comment that begins with it as a directive")
    } else if !name.starts_with(|first: char| first.is_ascii_alphabetic())
        || name.split('_').any(|part| part.is_empty() || part.contains('$'))
    {
        Some("an underscore must stand between two letters or digits there")
    } else {
        None
    }
}

/// Fails unless the top module and its ports can keep their names.
pub fn check(top: &Module) -> Result<()> {
    let ports = top.terminals.iter().map(|terminal| &terminal.net.name);
    let fixed = top.parameters.iter().map(|parameter| &parameter.0).chain(ports);
    let mut earlier = FxHashMap::default();
    for name in fixed.chain([&top.name]) {
        let twin = earlier.insert(name.to_lowercase(), name);
        let twin = twin.map(|twin| format!("VHDL ignores case, and so takes it for {twin}"));
        if let Some(why) = objection(name).map(String::from).or(twin) {
            let (what, help) = match *name == top.name {
                true => ("an entity", "choose another --name"),
                false => ("a port", "rename it in --in and --expr"),
            };
            return Err(Error::invalid(format!("{name} cannot name {what} in VHDL: {why}"))
                .with_help(format!("{help}, or leave vhdl out of --emit")));
        }
    }
    Ok(())
}

/// A library's cell or pin must keep its spelling, if need be as an extended identifier.
pub fn verbatim(name: &str) -> String {
    if objection(name).is_some() { format!("\\{name}\\") } else { name.into() }
}

/// How VHDL spells each name of one module.
#[derive(Clone)]
pub struct Spellings {
    changed: FxHashMap<String, String>,
    /// In lower case.
    taken: FxHashSet<String>,
}

/// Whose names a module's terminals are.
#[derive(Clone, Copy, PartialEq)]
pub enum NameOwner {
    Ourselves,
    User,
    Library,
}

fn declared<'a>(statement: &'a Statement, names: &mut Vec<&'a str>) {
    match statement {
        Statement::Remarked(inner, _) | Statement::Kept(inner) => declared(inner, names),
        Statement::Size(name, _) => names.push(name),
        Statement::Constant(net, _) | Statement::Wire(net, _) | Statement::Register(net) => {
            names.push(&net.name)
        }
        Statement::Procedure { label, steps } => {
            names.push(label);
            steps.iter().for_each(|step| declared(step, names));
        }
        Statement::Repeat { label, index, body, .. } => {
            names.extend([&**label, index]);
            body.iter().for_each(|inner| declared(inner, names));
        }
        Statement::Instance(instance) => names.push(&instance.name),
        Statement::Gap | Statement::Comment(_) | Statement::Assign(..) | Statement::Clocked(_) => {}
    }
}

impl Spellings {
    pub fn of(module: &Module, owner: NameOwner) -> Self {
        let taken = FxHashSet::from_iter([module.name.to_lowercase()]);
        let mut own = Self { changed: FxHashMap::default(), taken };
        let terminals = module.terminals.iter().map(|terminal| &*terminal.net.name);
        let mut names: Vec<_> =
            module.parameters.iter().map(|parameter| &*parameter.0).chain(terminals).collect();
        if owner != NameOwner::Ourselves {
            for name in names.drain(..) {
                let is_new = own.taken.insert(name.to_lowercase());
                let spelt = if is_new { verbatim(name) } else { format!("\\{name}\\") };
                own.changed.insert(name.into(), spelt);
            }
        }
        module.statements.iter().for_each(|statement| declared(statement, &mut names));
        // Those that can stay choose first.
        let mut seen = FxHashSet::default();
        names.retain(|&name| seen.insert(name) && !own.take(name));
        for name in names {
            let other = own.fresh(name);
            own.changed.insert(name.into(), other);
        }
        own
    }

    /// GHDL writes a name in lower case when it makes Verilog, so that must be no keyword either.
    fn take(&mut self, name: &str) -> bool {
        let lower = name.to_lowercase();
        objection(name).is_none() && !is_reserved(&lower) && self.taken.insert(lower)
    }

    /// A name like this one, that nothing else in the module has.
    pub fn fresh(&mut self, like: &str) -> String {
        let parts = like.split(|letter: char| !letter.is_ascii_alphanumeric());
        let mut stem = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
        if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
            stem.insert(0, 'v');
        }
        let numbered = (1..).map(|number| format!("{stem}_{number}"));
        let mut tries = [stem.clone()].into_iter().chain(numbered);
        tries.find(|name| self.take(name)).unwrap_or_default()
    }

    pub fn get<'a>(&'a self, name: &'a str) -> &'a str {
        self.changed.get(name).map_or(name, String::as_str)
    }

    pub fn has(&self, lower_case: &str) -> bool {
        self.taken.contains(lower_case)
    }
}
