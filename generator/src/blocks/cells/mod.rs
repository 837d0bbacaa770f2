//! The blocks that are made of one cell. The first round's cell settles the interface; a later
//! round's replaces it if it is better and fits.

mod fit;
mod mapped;
mod recipe;
mod stages;
#[cfg(test)]
mod tests;

pub use mapped::CellMapping;
pub use recipe::{Form, Recipe};

use super::kind::{Circuit, Settled};
use super::row;
use super::spec::Spec;
use crate::cell::{Estimate, Network};
use crate::choose::{Chooser, Refiner, Rounds, Variation};
use crate::clock::{LutFabric, staged_cell};
use crate::contract::{Control, Goal, Interface};
use crate::error::Result;
use crate::netlist::module::{Module, Netlist};
use crate::netlist::{Frame, Library, Links, idle, serialise};
use crate::numeration::Code;
use fit::Fit;

/// The best cell so far for a recipe.
pub struct Choice<'a> {
    recipe: Recipe,
    goal: Goal,
    best: Fit,
    /// Under another goal, the first round's cell for the default one.
    usual: Option<Network>,
    /// Other annealed cells, which a library's own gates may suit better.
    rivals: Vec<Network>,
    /// How many candidates have been costed.
    tried: usize,
    later: Rounds<'a>,
}

pub fn settle(spec: &Spec, recipe: Recipe) -> Result<Settled<'_>> {
    let (interface, choice) = Choice::first(spec, recipe)?;
    let fill = |interface: &Interface, name: &str| {
        let mut choice = choice.finished(interface)?;
        let mapped_cell = choice.map(spec, interface);
        let (latency, period) =
            stages::choose(&choice.best, &spec.request, interface, spec.time_scale())?;
        let fabric = spec.request.shaped_for.and_then(LutFabric::of);
        let interface = Interface { latency, ..interface.clone() };
        Ok(Circuit { period, mapped_cell, ..choice.circuit(&interface, name, fabric) })
    };
    let interface = spec.system.ring.iter().fold(interface, |own, ring| own.unblocked(&ring.port));
    Ok(Settled { interface, fill: Box::new(fill) })
}

/// With the chooser as the search leaves it.
fn search<'a>(recipe: &Recipe, chooser: Chooser<'a>) -> Result<(Network, Chooser<'a>)> {
    let mut chooser = if recipe.form == Form::Accumulator { chooser.upward() } else { chooser };
    Ok(((recipe.search)(&mut chooser, recipe)?, chooser))
}

impl<'a> Choice<'a> {
    /// The cell that the block would be built from.
    pub fn network(spec: &'a Spec, recipe: Recipe) -> Result<Network> {
        let (interface, choice) = Self::first(spec, recipe)?;
        Ok(choice.finished(&interface)?.best.network)
    }

    fn first(spec: &'a Spec, recipe: Recipe) -> Result<(Interface, Self)> {
        let mut later = spec.rounds();
        let (network, Chooser { tried, usual, .. }) =
            later.first(|chooser| search(&recipe, chooser))?;
        let usual = usual.map(Network::of_chain).filter(|usual| {
            !recipe.has_sub() && usual.ports == network.ports && usual.result() == network.result()
        });
        let best = Fit::of(network, &recipe);
        Ok((
            best.interface(spec, &recipe),
            Self {
                recipe,
                goal: spec.request.goal(),
                best,
                usual,
                rivals: Vec::new(),
                tried,
                later,
            },
        ))
    }

    fn finished(mut self, interface: &Interface) -> Result<Self> {
        while let Some(chooser) = self.later.next() {
            // There is a cell already, so a round that finds none is no loss.
            if let Ok((network, Chooser { tried, .. })) = search(&self.recipe, chooser) {
                self.tried += tried;
                self.challenge(interface, network);
            }
        }
        if let Some(refiner) = self.refiner() {
            self.rivals = refiner.better(
                &self.best.network,
                self.usual.as_ref(),
                self.recipe.sum().as_ref(),
            )?;
            let mut fits = self.rivals.iter().map(|network| Fit::of(network.clone(), &self.recipe));
            if let Some(fit) = fits.find(|fit| fit.fits(interface)) {
                self.rivals.push(std::mem::replace(&mut self.best, fit).network);
            }
        }
        Ok(self)
    }

    fn refiner(&self) -> Option<Refiner<'a>> {
        self.later.refiner(self.recipe.form == Form::Accumulator)
    }

    /// The cells that one search of the last round leaves to choose among, as modules of this name.
    pub fn finalists(
        spec: &'a Spec,
        recipe: Recipe,
        variation: Variation<'a>,
        name: &str,
    ) -> Result<Vec<Circuit>> {
        let (interface, choice) = Self::first(spec, recipe)?;
        let Some((refiner, sum)) = choice.refiner().zip(choice.recipe.sum()) else {
            return Ok(Vec::new());
        };
        let found = Refiner { variation, ..refiner }.finalists(&choice.best.network, &sum)?;
        let fits = found.into_iter().map(|network| Fit::of(network, &choice.recipe));
        let circuit = |best| {
            let (recipe, later) = (choice.recipe.clone(), spec.rounds());
            Self { recipe, best, usual: None, rivals: Vec::new(), later, ..choice }
                .circuit(&interface, name, None)
        };
        Ok(fits.filter(|fit| fit.fits(&interface)).map(circuit).collect())
    }

    fn challenge(&mut self, interface: &Interface, network: Network) {
        if network.cost().score(self.goal) < self.best.network.cost().score(self.goal) {
            let fit = Fit::of(network, &self.recipe);
            if fit.fits(interface) {
                self.best = fit;
            }
        }
    }

    /// A cell that needs less room than the interface has is padded: with cells, or with registers.
    fn circuit(self, interface: &Interface, name: &str, fabric: Option<&LutFabric>) -> Circuit {
        let beyond = self.best.cells_beyond(interface);
        let Fit { network, graph, extent, codes, .. } = self.best;
        let estimate = Estimate::of(&network, &graph, self.goal, &Library::OSU018);
        let zeros: Vec<_> = codes.iter().map(Code::zero).collect();
        let is_serial = self.recipe.form == Form::Serial;
        let graph = match interface.latency {
            _ if is_serial => serialise(&graph, &idle(&graph, &zeros), interface.online_delay),
            stages => staged_cell(&graph, stages, fabric),
        };
        let links = Links::of(&graph, &idle(&graph, &zeros));
        let names = self.recipe.operands().into_iter().map(|operand| operand.name);
        let names = names.chain([Control::Subtract.to_string()]);
        let inputs: Vec<_> = names.zip(codes.iter().map(Code::bits)).collect();
        let row = (!is_serial).then(|| {
            row::describe(
                format!("{name}_cell"),
                interface,
                &network,
                &graph,
                &links,
                &inputs,
                beyond,
            )
        });
        let frame = Frame {
            name: row.as_ref().map_or(name, |row| &row.cell),
            clocking: interface
                .cell_controls()
                .filter(|&control| control != Control::Subtract)
                .collect(),
            inputs: &inputs,
            links: &links,
            // A serial cell has no wires between its sections.
            captions: &if is_serial { Vec::new() } else { network.captions(&inputs) },
            names: &if is_serial {
                Default::default()
            } else {
                network.gate_names(&graph, &inputs)
            },
        };
        let mut modules =
            vec![Module { about: network.about(!links.ports.is_empty()), ..frame.module(&graph) }];
        modules.extend(row.iter().flat_map(|row| row::modules(name, interface, row)));
        Circuit {
            netlist: Netlist { modules },
            window: Some(extent.window.spanned(network.result().span())),
            row,
            sections: network.sections().into_iter().cloned().collect(),
            cell: Some((network, estimate)),
            candidates: self.tried,
            mapped_cell: None,
            datapath: None,
            latency: interface.latency,
            period: None,
        }
    }
}
