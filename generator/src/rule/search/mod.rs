//! The search for rules. It asks a SAT solver for single stages, the quickest questions first, and
//! after each success composes the best rule from the stages so far and those in closed form. It
//! never uses a shipped rule, so it can find each of them again.

mod faults;
mod polish;
mod table;
mod task;

use std::collections::BTreeMap;

use super::ladder::{self, Aim};
use super::template::{Origin, Template};
use super::{Catalogue, Rule, Stage, zeros::centred};
use crate::numeration::{Alphabet, Base, Digit, Laurent, Window};
use table::Answer;
use task::Task;

/// Conflicts for one question, before the harder ones get a second turn with more.
const FIRST_BUDGET: u64 = 5_000;
const LAST_BUDGET: u64 = 500_000;
/// Once there is a rule on the digits, only questions up to this effort try to improve it.
const IMPROVING_EFFORT: u64 = 40_000;
const LOGIC_EFFORT: u64 = 10_000;

/// How the user has narrowed a search.
#[derive(Clone, Debug)]
pub struct Limits {
    pub from: Option<Alphabet>,
    pub memory: Option<u32>,
    pub anticipation: Option<u32>,
    pub zero: Option<Laurent>,
    pub carries: Option<Alphabet>,
    pub aim: Aim,
}

impl Limits {
    fn allows(&self, window: Window) -> bool {
        self.memory.is_none_or(|most| window.memory <= most)
            && self.anticipation.is_none_or(|most| window.anticipation <= most)
    }

    pub fn source(&self, to: Alphabet) -> Alphabet {
        self.from.unwrap_or(to + to)
    }

    fn fixes_stages(&self) -> bool {
        self.zero.is_some() || self.carries.is_some()
    }
}

/// A bound that was exhausted: no single stage exists with this window, or any within it.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub input: Alphabet,
    pub output: Alphabet,
    pub zero: Laurent,
    pub carries: Alphabet,
    pub window: Window,
    /// Whether only some thresholds were tried.
    pub coarse: bool,
}

/// What a search has to show so far.
#[derive(Default)]
pub struct State {
    /// The digits, and a checked rule that adds on them.
    pub best: Option<(Alphabet, Rule)>,
    pub improvements: u64,
    pub questions: u64,
    pub question: String,
    pub stopped: bool,
}

pub struct Search<'a> {
    base: &'a Base,
    limits: &'a Limits,
    observer: &'a mut dyn FnMut(&State) -> bool,
    pub state: State,
    zeros: Vec<Laurent>,
    templates: Vec<Template>,
    solved: Vec<Stage>,
    refuted: Vec<Task>,
}

pub fn length(window: Window) -> u32 {
    window.memory + window.anticipation + 1
}

impl<'a> Search<'a> {
    /// `observer` is called often, and stops the search by returning `false`.
    pub fn new(
        base: &'a Base,
        limits: &'a Limits,
        observer: &'a mut dyn FnMut(&State) -> bool,
    ) -> Self {
        let mut templates = if limits.fixes_stages() {
            Vec::new()
        } else {
            Catalogue::without_shipped(base).into_templates()
        };
        templates.retain(|template| limits.allows(template.window));
        let zeros =
            limits.zero.as_ref().map_or_else(|| task::zeros(base), |zero| vec![centred(zero)]);
        Self {
            base,
            limits,
            observer,
            state: State::default(),
            zeros,
            templates,
            solved: Vec::new(),
            refuted: Vec::new(),
        }
    }

    fn go_on(&mut self) -> bool {
        self.state.stopped = self.state.stopped || !(self.observer)(&self.state);
        !self.state.stopped
    }

    fn tasks(&self, target: Alphabet, stages: &[(Alphabet, Alphabet)]) -> Vec<Task> {
        let each =
            stages.iter().flat_map(|&stage| self.zeros.iter().map(move |zero| (stage, zero)));
        each.flat_map(|(stage, zero)| task::tasks(self.base, self.limits, target, stage, zero))
            .collect()
    }

    /// Looks for the best rule on these digits.
    pub fn on(&mut self, digits: Alphabet) {
        self.compose(digits);
        let mut stages = task::splits(self.limits.source(digits), digits);
        if self.state.best.is_none() {
            let eliminations = task::eliminations(digits);
            stages.retain(|stage| !eliminations.contains(stage));
            if self.limits.memory.or(self.limits.anticipation).is_none() {
                // Any rule comes first, and eliminations are the likeliest way to one.
                let later = |task: Task| Task { effort: task.effort * 16, ..task };
                let others = self.tasks(digits, &stages).into_iter().map(later);
                self.work(
                    self.tasks(digits, &eliminations).into_iter().chain(others).collect(),
                    true,
                );
            }
            stages.extend(eliminations);
        }
        self.work(self.tasks(digits, &stages), false);
    }

    /// Looks for a rule on fewer digits than `known`, and then for the best on the fewest.
    pub fn below(&mut self, mut known: Alphabet) {
        self.compose(known);
        loop {
            let mut tasks = Vec::new();
            for (gap, size) in (self.base.lower_bound()..known.size()).rev().take(4).enumerate() {
                let targets = [Alphabet::balanced(size), Alphabet::new(0, size - 1)];
                for target in
                    targets.into_iter().filter(|&target| self.base.why_no_adder(target).is_none())
                {
                    // Each digit fewer makes success less likely.
                    let later = |task: Task| Task { effort: task.effort << (3 * gap), ..task };
                    tasks.extend(
                        self.tasks(target, &task::eliminations(target)).into_iter().map(later),
                    );
                }
            }
            self.work(tasks, true);
            match &self.state.best {
                Some((digits, _)) if digits.size() < known.size() => known = *digits,
                best => return self.on(best.as_ref().map_or(known, |best| best.0)),
            }
        }
    }

    fn compose(&mut self, digits: Alphabet) {
        let (from, aim) = (self.limits.source(digits), self.limits.aim);
        let rank = |digits: Alphabet, rule: &Rule| {
            (digits.size(), if aim == Aim::Window { length(rule.window()) } else { 0 }, rule.cost())
        };
        let alone =
            self.solved.iter().filter(|stage| stage.input.holds(from) && stage.output == digits);
        let alone = alone.map(|stage| Rule {
            origin: "carries found by search".into(),
            stages: vec![stage.clone()],
        });
        let rules = ladder::rules(&self.templates, from, digits, aim).into_iter().chain(alone);
        let usable = rules.filter(|rule| {
            self.limits.allows(rule.window()) && rule.check(self.base, digits).is_ok()
        });
        if let Some(rule) = usable.min_by_key(|rule| rank(digits, rule))
            && self
                .state
                .best
                .as_ref()
                .is_none_or(|(known, best)| rank(digits, &rule) < rank(*known, best))
        {
            self.state.best = Some((digits, rule));
            self.state.improvements += 1;
        }
        self.go_on();
    }

    /// Whether an answer to this question could improve on what is known.
    fn is_worthwhile(&self, task: &Task, exploring: bool) -> bool {
        let (shape, aim) = (&task.shape, self.limits.aim);
        if let Some((digits, rule)) = &self.state.best {
            let is_whole =
                shape.output == task.target && shape.input.holds(self.limits.source(task.target));
            let others = if is_whole { 0 } else { self.base.degree() as u32 };
            let hopeless = match aim {
                _ if exploring => task.target.size() >= digits.size(),
                Aim::Window => {
                    task.effort > IMPROVING_EFFORT
                        || length(task.window) + others >= length(rule.window())
                }
                Aim::Logic => task.effort > LOGIC_EFFORT,
            };
            if hopeless {
                return false;
            }
        }
        let answers = |stage: &Stage| {
            let window = stage.window();
            let within = window.memory <= task.window.memory
                && window.anticipation <= task.window.anticipation;
            let serves = stage.input.holds(shape.input) && shape.output.holds(stage.output);
            match aim {
                _ if exploring => serves,
                Aim::Window if self.limits.memory.or(self.limits.anticipation).is_none() => {
                    serves && length(window) <= length(task.window)
                }
                Aim::Window => serves && within,
                Aim::Logic => {
                    (stage.input, stage.output) == (shape.input, shape.output)
                        && (within || length(window) < length(task.window))
                }
            }
        };
        !self.solved.iter().any(answers)
            && !self.refuted.iter().rev().any(|known| known.is_looser_than(task))
    }

    /// While `exploring`, any rule on fewer digits will do, and the first one ends the work.
    fn work(&mut self, tasks: Vec<Task>, exploring: bool) {
        let mut queue: BTreeMap<(u64, usize), (Task, u64)> = tasks
            .into_iter()
            .enumerate()
            .map(|(k, task)| ((task.effort, k), (task, FIRST_BUDGET)))
            .collect();
        let (mut waiting, improvements) = (Vec::new(), self.state.improvements);
        while let Some(((effort, place), (task, budget))) = queue.pop_first()
            && self.go_on()
        {
            if !self.is_worthwhile(&task, exploring) {
                continue;
            } else if !ladder::reaches(&self.templates, task.shape.output, task.target) {
                // A stage is of no use until its output can be converted further.
                waiting.push(((effort, place), (task, budget)));
                continue;
            }
            match self.ask(&task, budget) {
                Some(true) if exploring && self.state.improvements > improvements => return,
                Some(true) => queue.extend(waiting.drain(..)),
                Some(false) => self.refuted.push(task),
                None if budget < LAST_BUDGET && (exploring || self.state.best.is_none()) => {
                    queue.insert((effort.max(budget) * 10, place), (task, budget * 10));
                }
                None => {}
            }
        }
    }

    /// Whether a stage of this shape exists; `None` if that stays open.
    fn ask(&mut self, task: &Task, budget: u64) -> Option<bool> {
        let shape = &task.shape;
        self.state.questions += 1;
        self.state.question =
            format!("{} to {}, window {}", shape.input, shape.output, length(task.window));
        let table = match shape.solve(budget, &mut || self.go_on()) {
            Answer::Found(table) => table,
            Answer::Refuted => return Some(false),
            Answer::Undecided => return None,
        };
        let passes = if self.limits.aim == Aim::Logic && self.state.best.is_some() { 8 } else { 2 };
        let stage = polish::polished(shape, &table, passes, budget, &mut || self.go_on())?
            .spread(task.step);
        // Scaling would change the zero and the carries, which the user may have fixed.
        let source = if self.limits.fixes_stages() { Origin::RuleFile } else { Origin::Search };
        let signs =
            self.limits.carries.map_or(2, |carries| if carries == -carries { 2 } else { 1 });
        self.templates.extend(Template::both_signs(&stage, source).into_iter().take(signs));
        self.solved.push(stage);
        self.compose(task.target);
        Some(true)
    }

    /// The widest bounds within which the solver showed that there is no stage.
    pub fn refutations(&self) -> Vec<Refutation> {
        let covered = |k: usize| {
            self.refuted[k + 1..].iter().any(|later| later.is_looser_than(&self.refuted[k]))
        };
        let widest = self.refuted.iter().enumerate().filter(|(k, _)| !covered(*k));
        let refutation = |(_, Task { shape, step, window, .. }): (usize, &Task)| Refutation {
            input: shape.input,
            output: shape.output,
            zero: Laurent::from_terms(
                shape.zero.terms().map(|(power, c)| ((power - shape.zero.lowest()) * step, c)),
            ),
            carries: shape.carries,
            window: *window,
            coarse: (shape.columns[0].classes() as Digit) < shape.input.size(),
        };
        widest.map(refutation).collect()
    }
}
