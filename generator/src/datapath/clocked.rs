//! Whole pipelines compete: the forms of a total's loop, the ways to carry, and on an FPGA the strategies.
//! Each is cut into stages, and judged by its area with its registers.
//!
//! Which ones are tried depends on the clock and not on the stages. So a design whose stages were chosen is made
//! again, byte for byte, when they are given.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::build::build;
use super::circuit::{Datapath, SummationEnd};
use super::lower::{Lowered, lower};
use super::stages::{Pipeliner, Staging, evenly};
use super::strategy::{Raised, Strategy};
use super::{DatapathFacts, DatapathOrder, differs, finished, search};
use crate::clock::{MAX_STAGES, out_of_reach};
use crate::contract::Control;
use crate::error::Result;
use crate::formula::{CoreFormula, LoopForm};
use crate::netlist::delay_exponent;
use crate::netlist::module::Module;

/// All strategies together get about this many signals, but the first few are always tried.
const ALL_SIGNALS: usize = 300_000;
const CANDIDATES: std::ops::RangeInclusive<usize> = 2..=40;
/// A design of more signals gets just one finalist, and no spare stage.
const MOST_SIGNALS_TO_VARY: usize = 20_000;
const FINALISTS: usize = 3;
const SPARE_STAGES: usize = 2;
/// A stage is worth this share of the area.
const STAGE_WORTH: f64 = 0.005;
/// With more stages, packets of 64 items could not pass at full rate.
const MOST_PACKET_STAGES: usize = 63;
/// The columns of a segment where no clock says how many.
const USUAL_SEGMENT: usize = 16;
/// In standard cells, a design that was only sketched wins just where the tuned one fails.
const SKETCH_HANDICAP: f64 = 2.0;

#[derive(Clone)]
struct Variant {
    core: Option<Rc<CoreFormula>>,
    lookahead: Option<usize>,
    strategy: Strategy,
}

struct PipelineCandidate {
    variant: Variant,
    lowered: Lowered,
    raised: Raised,
    /// Infinite if it cannot reach the clock.
    score: f64,
    least_stages: usize,
}

struct Contest<'a> {
    order: DatapathOrder<'a>,
    period: Option<u32>,
    /// The best first.
    candidates: Vec<PipelineCandidate>,
}

pub fn datapath(order: DatapathOrder) -> Result<(Module, DatapathFacts)> {
    let mut contest = Contest::held(order)?;
    let (count, mut refusal) = (contest.candidates.len(), None);
    let stages = order.stages.or_else(|| contest.best_stages());
    // Where bits serve both as a factor and in a shared multiple, the audit may not find its way.
    while let Some((index, staging)) = stages.and_then(|stages| contest.best_at(stages)) {
        let PipelineCandidate { variant, mut lowered, .. } = contest.candidates.remove(index);
        lowered.chosen.splice(0..0, variant.in_words(&lowered, &staging));
        match finished(lowered, staging, variant.order(order)) {
            Ok((module, facts)) => {
                return Ok((module, DatapathFacts { candidates: count, ..facts }));
            }
            Err(why) => refusal = Some(differs(why)),
        }
    }
    match refusal {
        Some(error) => Err(error),
        None => {
            Err(out_of_reach(order.mhz.unwrap_or_default(), order.stages, contest.reachable_mhz()?))
        }
    }
}

impl Variant {
    fn order<'a>(&'a self, order: DatapathOrder<'a>) -> DatapathOrder<'a> {
        let core = self.core.as_deref();
        DatapathOrder { formula: core.map_or(order.formula, |core| &core.formula), core, ..order }
    }

    fn in_words(&self, lowered: &Lowered, staging: &Staging) -> Vec<String> {
        let stages: BTreeSet<_> =
            lowered.logic.loops.iter().map(|bit| staging.spans.made[bit.kept]).collect();
        let form = self.core.iter().filter_map(|core| match core.form {
            LoopForm::Segments(1) => Some("a total in carry-save".into()),
            LoopForm::Segments(bits) => {
                Some(format!("a total in segments of up to {bits} bits, with a carry each"))
            }
            _ if stages.len() > 1 && core.shown.is_empty() => {
                Some(format!("a total skewed over {} stages", stages.len()))
            }
            _ => None,
        });
        form.chain(self.lookahead.map(|size| format!("carries looked ahead every {size} columns")))
            .collect()
    }
}

impl<'a> Contest<'a> {
    fn held(order: DatapathOrder<'a>) -> Result<Self> {
        let mut contest = Self {
            order,
            period: order.mhz.map(|mhz| order.time_scale.period_of(mhz)),
            candidates: Vec::new(),
        };
        let (has_packets, segment) = (contest.has_packets(), contest.segment());
        let cores = contest
            .forms()
            .into_iter()
            .map(|form| form.map(|form| Rc::new(order.formula.core(form, has_packets))));
        let variants: Vec<_> = cores
            .map(|core| Variant { core, lookahead: None, strategy: Strategy::default() })
            .collect();
        if order.fabric.is_none() {
            return contest.in_cells(variants).map(|()| contest);
        }
        let mut most_dots = 0;
        for variant in variants {
            let built = search::plain(variant.order(order))?;
            most_dots = most_dots.max(built.most_rival_dots());
            // A total's segments are also those of the adder that resolves it.
            let size =
                variant.core.as_ref().and_then(|core| core.segment_bits).unwrap_or(segment).max(4);
            let adders =
                built.datapath.summations().filter(|sum| matches!(sum.end, SummationEnd::Adder(_)));
            if adders.into_iter().any(|sum| sum.columns.len() > 2 * size) {
                let variant = Variant { lookahead: Some(size), ..variant.clone() };
                contest.enter(variant, built.datapath.clone(), built.raised.clone(), 1.0);
            }
            contest.enter(variant, built.datapath, built.raised, 1.0);
        }
        contest.vary_strategies(most_dots);
        Ok(contest)
    }

    fn has_packets(&self) -> bool {
        self.order.controls.contains(&Control::InLast)
    }

    /// The columns that a chain can have.
    fn segment(&self) -> usize {
        let columns = self
            .order
            .fabric
            .zip(self.period)
            .map(|(fabric, period)| fabric.columns_within(period));
        columns.map_or(USUAL_SEGMENT, |columns| columns.clamp(2, 1024))
    }

    fn forms(&self) -> Vec<Option<LoopForm>> {
        let (totals, segment) = (&self.order.formula.totals, self.segment());
        let Some(widest) = totals.iter().map(|total| total.kind.bits()).max() else {
            return vec![None];
        };
        let has_bcd = totals.iter().any(|total| total.kind.numeral().is_some());
        let sizes: BTreeSet<_> = match self.order.fabric {
            _ if self.period.is_none() && self.order.stages == Some(1) => [].into(),
            None => [if has_bcd { 4 } else { 1 }, 8, 32].into(),
            Some(_) if has_bcd => [4, 8, 16, segment].into(),
            Some(_) => [8, 7, 6, 4, 2].map(|eighths| (segment * eighths / 8).max(1)).into(),
        };
        let segments = sizes
            .into_iter()
            .rev()
            .filter(|size| (1..widest).contains(size))
            .map(|size| LoopForm::Segments(size as u16));
        [LoopForm::Whole, LoopForm::Merged].into_iter().chain(segments).map(Some).collect()
    }

    /// The strategies have a search of their own, which takes long. So only the best form gets it.
    fn in_cells(&mut self, variants: Vec<Variant>) -> Result<()> {
        for variant in variants {
            let built = search::sketch(variant.order(self.order))?;
            self.enter(variant, built.datapath, built.raised, SKETCH_HANDICAP);
        }
        let variant = self.candidates[0].variant.clone();
        let (datapath, _) = search::best(variant.order(self.order))?;
        self.enter(variant, datapath, Raised::new(), 1.0);
        Ok(())
    }

    /// One answer is changed at a time, and kept if the score falls.
    fn vary_strategies(&mut self, most_dots: usize) {
        let allowed = (ALL_SIGNALS / self.candidates[0].lowered.logic.signals)
            .clamp(*CANDIDATES.start(), *CANDIDATES.end());
        let mut tried = BTreeSet::from([Strategy::default()]);
        let may_propagate = search::plain(self.candidates[0].variant.order(self.order))
            .is_ok_and(|built| built.propagates);
        for _ in 0..2 {
            for question in self.candidates[0].raised.clone().into_keys() {
                let start = self.candidates[0].variant.clone();
                for answer in 0..question.alternatives().len() {
                    let variant = Variant {
                        strategy: start.strategy.clone().with(question, None, answer),
                        ..start.clone()
                    };
                    if tried.len() < allowed
                        && tried.insert(variant.strategy.clone())
                        && let Ok(built) =
                            build(variant.order(self.order), &variant.strategy, most_dots)
                        && (may_propagate || !built.propagates)
                    {
                        self.enter(variant, built.datapath, built.raised, 1.0);
                    }
                }
            }
        }
    }

    fn enter(&mut self, variant: Variant, mut datapath: Datapath, raised: Raised, handicap: f64) {
        datapath.lookahead = variant.lookahead;
        let (lowered, fabric) = (lower(datapath, variant.core.as_deref()), self.order.fabric);
        let staging = match self.period {
            Some(period) => Pipeliner::new(&lowered.logic, fabric).quickly(period),
            None => Some(evenly(&lowered.logic, fabric, self.order.stages.unwrap_or(0))),
        };
        let score =
            staging.as_ref().map_or(f64::INFINITY, |staging| handicap * self.score(staging));
        let least_stages = staging.map_or(usize::MAX, |staging| staging.spans.stages);
        // An answer that changes nothing gives the very same score.
        if score.is_infinite() || self.candidates.iter().all(|other| other.score != score) {
            let place = self.candidates.partition_point(|other| other.score <= score);
            self.candidates
                .insert(place, PipelineCandidate { variant, lowered, raised, score, least_stages });
        }
    }

    fn score(&self, staging: &Staging) -> f64 {
        let stages = staging.spans.stages;
        match self.period {
            Some(_) if self.has_packets() && stages > MOST_PACKET_STAGES => {
                staging.area * 1e3 * stages as f64
            }
            Some(period) => staging.cost(period) * (1.0 + STAGE_WORTH * stages as f64),
            None => {
                staging.area.max(1.0)
                    * libm::pow(staging.period.into(), delay_exponent(self.order.goal))
            }
        }
    }

    fn is_large(&self) -> bool {
        self.candidates
            .first()
            .is_some_and(|best| best.lowered.logic.signals > MOST_SIGNALS_TO_VARY)
    }

    /// Of the best few that need no more stages: the one that is cheapest with so many, and its cuts.
    fn best_at(&self, stages: usize) -> Option<(usize, Staging)> {
        let (fabric, able) = (self.order.fabric, self.candidates.iter().enumerate());
        let mut able = able.filter(|(_, candidate)| candidate.least_stages <= stages);
        let Some(period) = self.period else {
            return able
                .next()
                .map(|(index, best)| (index, evenly(&best.lowered.logic, fabric, stages)));
        };
        let cut = |(index, own): (usize, &PipelineCandidate)| {
            Some((index, Pipeliner::new(&own.lowered.logic, fabric).thoroughly(period, stages)?))
        };
        let finalists = able.filter_map(cut).take(if self.is_large() || fabric.is_none() {
            1
        } else {
            FINALISTS
        });
        finalists.min_by(|one, other| self.score(&one.1).total_cmp(&self.score(&other.1)))
    }

    /// A spare stage can save registers, where it lets a chain stay whole.
    fn best_stages(&self) -> Option<usize> {
        let least = Some(self.candidates[0].least_stages).filter(|&least| least <= MAX_STAGES)?;
        let most = MAX_STAGES.min(least + if self.is_large() { 0 } else { SPARE_STAGES });
        let scores = (least..=most)
            .filter_map(|stages| Some((stages, self.score(&self.best_at(stages)?.1))));
        scores.min_by(|one, other| one.1.total_cmp(&other.1)).map(|best| best.0)
    }

    /// A clock that a request would be granted. Other clocks have other candidates, so it is tried.
    fn reachable_mhz(&self) -> Result<f64> {
        let (order, stages) = (self.order, self.order.stages.unwrap_or(MAX_STAGES));
        let shortest = |own: &PipelineCandidate| {
            Pipeliner::new(&own.lowered.logic, order.fabric).shortest_period(stages)
        };
        let refused = self.period.unwrap_or(0);
        let mut period = self.candidates.iter().map(shortest).min().unwrap_or(0).max(refused + 1);
        loop {
            let mhz = order.time_scale.mhz_of(period);
            if Self::held(DatapathOrder { mhz: Some(mhz), ..order })?.is_within(stages) {
                return Ok(mhz);
            }
            period += period / 25;
        }
    }

    fn is_within(&self, stages: usize) -> bool {
        self.order
            .stages
            .or_else(|| self.best_stages())
            .and_then(|own| self.best_at(own.min(stages)))
            .is_some()
    }
}
