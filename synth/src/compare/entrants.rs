//! Which blocks a design is measured beside.

use carryfree_generator::internal::{ManifestExt, Operator, PortExt};
use carryfree_generator::{Error, ErrorKind, Manifest, Result};

use super::pipelined::pipelined;
use super::plain::{PLAIN, plain};
use super::rival::Rival;
use super::way_back::{usual_latency, with_way_back};
use crate::block::Block;
use crate::target::Target;

pub struct Entrants {
    /// As [`super::Point::width`].
    pub width: usize,
    pub binary_bits: usize,
    /// The design with its converter, or why it has none. `None` if it gives binary words itself.
    pub way_back: Option<Result<Block>>,
    /// Each with its name.
    pub plain: Vec<(&'static str, Block)>,
    /// A good engineer's, with the latency of the whole design.
    pub pipelined: Option<(&'static str, Block)>,
}

impl Entrants {
    /// With the drivers and the loads that a mapped design is timed under.
    pub fn beside(mut self, design: &Block) -> Self {
        let rivals = self.plain.iter_mut().chain(&mut self.pipelined).map(|rival| &mut rival.1);
        for block in rivals.chain(self.way_back.iter_mut().flatten()) {
            block.mapped_for.clone_from(&design.mapped_for);
        }
        self
    }

    pub fn of(design: &Block, manifest: &Manifest, target: Target) -> Result<Self> {
        let (interface, has_dsp) = (manifest.interface()?, !target.multipliers().is_empty());
        let Some(formula) = &interface.formula else {
            let rival = Rival::of(manifest)?;
            let binary_bits = rival.words().iter().sum();
            let longest = rival.words().into_iter().max().unwrap_or(1);
            let way_back = with_way_back(design, manifest, longest, target);
            let latency = match &way_back {
                Ok(whole) => whole.latency,
                Err(_) if design.is_clocked() => design.latency.max(usual_latency(longest)),
                Err(_) => 0,
            };
            let styles = rival.styles(target.family.is_none()).into_iter();
            return Ok(Self {
                width: interface.width(),
                binary_bits,
                way_back: Some(way_back),
                plain: styles.map(|style| (style.name(), rival.block(style))).collect(),
                pipelined: rival.as_formula(latency).and_then(|own| pipelined(&own, has_dsp)),
            });
        };
        let needs_numerals = |operator: &Operator| {
            use Operator::{Digits, Fit, Modulo, Numeral, Power};
            matches!(operator, Digits(_) | Numeral(_) | Power(_) | Modulo { .. } | Fit(..))
        };
        if formula.has_numerals
            || formula.values.iter().any(|value| needs_numerals(&value.operator))
            || formula.totals.iter().any(|total| total.kind.numeral().is_some())
            || manifest.ports.iter().any(|port| port.code().is_some())
        {
            let message = "`compare` has no ordinary rival for a formula with BCD, redundant numerals or a base that is no integer";
            return Err(Error::new(ErrorKind::Invalid, message)
                .with_help("measure it with `carryfree synth`"));
        }
        let bits = manifest.inputs().map(|port| port.bits()).max().unwrap_or(1);
        Ok(Self {
            width: bits,
            binary_bits: bits,
            way_back: None,
            plain: vec![(PLAIN, plain(&interface, formula))],
            pipelined: pipelined(&interface, has_dsp),
        })
    }
}
