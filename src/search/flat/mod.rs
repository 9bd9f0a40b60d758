//! The flat search: the store's statements as a model of Booleans, for the [solvers](crate::solver).
//!
//! [`encoding`] keeps the model in step with the statements, which [`variables`], [`sums`] and
//! [`graphs`] write. A solution of the model is one of the store if every constraint has said all.
//! Otherwise the propagators have the last word, and [`lemmas`] turns a rejection into a clause.
//! [`listing`] goes from one solution to the next.

mod encoding;
mod graphs;
mod lemmas;
mod listing;
mod sums;
mod variables;

pub(super) use encoding::Encoding;
use encoding::{Encoder, Refusal};
use lemmas::{Judge, Ruling};
use listing::Listing;

use super::Objective;
use super::job::{Goal, Job};
use crate::error::Error;
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{Domains, Fact, GraphBounds, Sides, Term, Version};
use crate::solver::{self, Answer, Assignment, Limits, Lit, Minimum};

/// The solvers work in slices, between which the search nodes are counted and progress is
/// reported. Each slice that ends with no answer is followed by one twice as long.
const SHORTEST_SLICE: u64 = 1 << 16;
const LONGEST_SLICE: u64 = 1 << 25;

/// One search on an encoding.
pub(super) struct Flat {
    encoding: Encoding,
    root: Version,
    /// What makes the encoding stand for the root.
    premises: Vec<Lit>,
    /// Those, and the facts of the present question.
    assumptions: Vec<Lit>,
    /// The guard of the clauses that hold only in this search, if a kept encoding has any.
    own_guard: Option<Lit>,
    /// The last solution of the search before, until it has been tried.
    hint: Vec<Lit>,
    listing: Option<Listing>,
    judge: Judge,
    lower_bound: Objective,
    slice: u64,
}

impl Flat {
    /// Encodes what `kept` lacks. `None` if that is too large, or a limit comes first.
    pub(super) fn new(
        root: &Version,
        job: &Job,
        kept: Option<Encoding>,
        is_kept: bool,
    ) -> Option<Self> {
        let (domains, is_over) = (root.domains(), || job.control.is_over());
        let kept = kept.and_then(|mut kept| kept.carry_over(domains, &job.model).then_some(kept));
        let mut encoding = kept.unwrap_or_else(|| Encoding::new(domains.graph(), is_kept));
        let deciding = write(Encoder::new(&mut encoding, domains, &is_over), job).ok()?;
        let as_before = |last: Assignment| {
            deciding.iter().map(|&lit| if last.holds(lit) { lit } else { !lit }).collect()
        };
        let premises = encoding.assumptions(domains);
        Some(Self {
            hint: encoding.last.clone().map(as_before).unwrap_or_default(),
            listing: job.goal.enumerates().then(|| Listing::new(deciding)),
            root: root.clone(),
            assumptions: premises.clone(),
            premises,
            encoding,
            own_guard: None,
            judge: Judge::default(),
            lower_bound: Objective::MIN,
            slice: SHORTEST_SLICE,
        })
    }

    /// The encoding, if it can serve another search.
    pub(super) fn into_kept(mut self) -> Option<Encoding> {
        self.own_guard.into_iter().for_each(|guard| self.encoding.solver.retire(guard));
        self.encoding.is_kept.then_some(self.encoding)
    }

    /// No solution that is still wanted is below this.
    pub(super) fn lower_bound(&self) -> Objective {
        self.lower_bound
    }

    /// How many solutions it has listed.
    pub(super) fn listed(&self) -> u64 {
        self.listing.as_ref().map_or(0, Listing::count)
    }

    /// Whether the store's own propagators may well do better.
    pub(super) fn propagates_poorly(&self) -> bool {
        self.encoding.has_binary
    }

    /// Begins a question in which `facts` hold too. Says whether they could be encoded.
    pub(super) fn assume(&mut self, facts: &[Fact], job: &Job) -> bool {
        let is_over = || job.control.is_over();
        let mut encoder = Encoder::new(&mut self.encoding, self.root.domains(), &is_over);
        let lits = facts.iter().map(|&fact| encoder.literal(fact));
        let Ok(lits) = lits.collect::<Result<Vec<_>, _>>() else { return false };
        self.assumptions = [&self.premises[..], &lits].concat();
        self.encoding.linear.start_over();
        (self.lower_bound, self.slice) = (Objective::MIN, SHORTEST_SLICE);
        true
    }

    /// Rules out one graph.
    pub(super) fn exclude(&mut self, nodes: &[NodeId], edges: &[EdgeId]) {
        let items =
            Encoder::new(&mut self.encoding, self.root.domains(), &|| false).items().clone();
        let (mut node_lits, mut edge_lits) = (items.nodes.clone(), items.edges.clone());
        nodes.iter().for_each(|node| node_lits[node.index()] = !items.nodes[node.index()]);
        edges.iter().for_each(|edge| edge_lits[edge.index()] = !items.edges[edge.index()]);
        if self.encoding.is_kept && self.own_guard.is_none() {
            let guard = *self.own_guard.insert(self.encoding.new_lit());
            self.premises.push(guard);
            self.assumptions.push(guard);
        }
        let guard = self.own_guard.unwrap_or(Lit::TRUE);
        self.encoding.add_clause(guard, node_lits.into_iter().chain(edge_lits));
    }

    /// Has the next decisions make these facts hold.
    pub(super) fn prefer(&mut self, facts: impl IntoIterator<Item = Fact>) {
        let mut encoder = Encoder::new(&mut self.encoding, self.root.domains(), &|| false);
        let lits: Vec<_> =
            facts.into_iter().filter_map(|fact| encoder.literal(fact).ok()).collect();
        lits.into_iter().for_each(|lit| self.encoding.solver.prefer(lit));
    }

    /// Makes the next solution a random one.
    pub(super) fn shuffle(&mut self, seed: u64) {
        Encoder::new(&mut self.encoding, self.root.domains(), &|| false).items();
        self.encoding.solver.shuffle(seed);
    }

    /// Works for one slice, or up to one solution. Says whether it can go on. `lower_bound` is for
    /// the progress reports.
    pub(super) fn step(&mut self, job: &Job, lower_bound: Objective) -> Result<bool, Error> {
        if !job.control.admit_node() {
            return Ok(true);
        }
        let counters = |Encoding { solver, linear, .. }: &Encoding| {
            (solver.work() + linear.work(), solver.conflicts() + linear.nodes())
        };
        let (before, stop) = (counters(&self.encoding), || job.control.should_stop(lower_bound));
        let work = self.slice.min(job.effort.left().max(SHORTEST_SLICE));
        let Minimum { answer, lower_bound: proved } = self.solve(job, Limits { work, stop: &stop });
        let after = counters(&self.encoding);
        job.effort.spend(after.0.saturating_sub(before.0) + job.work_per_step());
        job.control.count_nodes(after.1.saturating_sub(before.1));
        self.lower_bound = self.lower_bound.max(proved);
        match answer {
            Answer::Stopped => self.slice = LONGEST_SLICE.min(2 * self.slice),
            Answer::Refuted(_) => {
                let goes_on =
                    self.listing.as_mut().is_some_and(|it| it.advance(&mut self.encoding));
                self.lower_bound = if goes_on { self.lower_bound } else { Objective::MAX };
            }
            Answer::Satisfied(values) => match self.take(values, job) {
                Err(Error::Interrupted) if job.control.is_over() => job.control.stop(),
                result => return result,
            },
        }
        Ok(true)
    }

    fn solve(&mut self, job: &Job, limits: Limits) -> Minimum {
        let unbounded = |answer| Minimum { answer, lower_bound: Objective::MIN };
        if let Some(listing) = &mut self.listing {
            let assumptions = [&self.assumptions[..], &listing.part(&mut self.encoding)].concat();
            return unbounded(self.encoding.solver.solve(&assumptions, limits));
        }
        let Encoding { solver, linear, .. } = &mut self.encoding;
        let below = Some(job.control.cutoff()).filter(|&cutoff| cutoff != Objective::MAX);
        let hint = std::mem::take(&mut self.hint);
        if below.is_none() && !hint.is_empty() {
            let assumptions = [&self.assumptions[..], &hint].concat();
            let limits = Limits { work: u64::MAX, ..limits };
            if let found @ Answer::Satisfied(_) = solver.solve(&assumptions, limits) {
                return unbounded(found);
            }
        }
        let solver::Objective { ref terms, offset } = *solver.model().objective();
        match job.goal.optimises() {
            true if !terms.is_empty() => linear.improve(solver, &self.assumptions, below, limits),
            true if below.is_some_and(|below| below <= offset) => {
                Minimum { answer: Answer::Stopped, lower_bound: offset }
            }
            true => {
                Minimum { answer: solver.solve(&self.assumptions, limits), lower_bound: offset }
            }
            false => unbounded(solver.solve(&self.assumptions, limits)),
        }
    }

    /// Records a solution of the model, or rules it out. Says whether the search can go on.
    fn take(&mut self, values: Assignment, job: &Job) -> Result<bool, Error> {
        let facts = || self.encoding.dictionary.facts(&values, self.root.domains());
        match self.judge.rule(&self.root, self.decode(&values), facts, job)? {
            Ruling::Accepted(domains) => {
                job.record(&domains)?;
                match &mut self.listing {
                    Some(listing) => listing.pass(values, &mut self.encoding),
                    None => self.encoding.last = Some(values),
                }
                Ok(true)
            }
            Ruling::Rejected { objector, facts } => {
                let guard = objector.map_or(Lit::TRUE, |place| self.encoding.silent_guards[place]);
                let is_over = || job.control.is_over();
                let mut encoder = Encoder::new(&mut self.encoding, self.root.domains(), &is_over);
                let denials = facts.into_iter().map(|fact| encoder.literal(fact).map(|lit| !lit));
                let Ok(lemma) = denials.collect::<Result<Vec<_>, _>>() else { return Ok(false) };
                self.encoding.add_clause(guard, lemma);
                Ok(!self.encoding.is_full())
            }
        }
    }

    /// The root's domains with everything decided. Where nothing is said of G, it is least.
    fn decode(&self, values: &Assignment) -> Domains {
        let (mut domains, dictionary) = (self.root.domains().clone(), &self.encoding.dictionary);
        let chosen = |lits: &[Lit]| {
            Sides::exactly((0..lits.len()).filter(|&index| values.holds(lits[index])), lits.len())
        };
        let least = |sides: &Sides, count| Sides::exactly(sides.included.iter(), count);
        domains.bounds = match &self.encoding.items {
            Some(items) => GraphBounds { nodes: chosen(&items.nodes), edges: chosen(&items.edges) },
            None => GraphBounds {
                nodes: least(&domains.bounds.nodes, domains.graph().node_count()),
                edges: least(&domains.bounds.edges, domains.graph().edge_count()),
            },
        };
        dictionary.ints(values).for_each(|(int, value)| domains.assign_int(int, value));
        for (set, element, is_in) in dictionary.elements(values) {
            domains.assign_element(set, element, is_in);
        }
        domains
    }
}

/// Writes the constraints and the objective, and gives the literals that tell solutions apart.
fn write(mut encoder: Encoder, job: &Job) -> Result<Vec<Lit>, Refusal> {
    let objective = match job.goal {
        Goal::Cheapest(aim) => Some((aim.signed(1), Term::Total(aim.column))),
        Goal::Least(int) => Some((1, Term::Int(int))),
        Goal::First | Goal::Count(_) | Goal::All => None,
    };
    encoder.write(&job.model, if let Goal::Least(int) = job.goal { Some(int) } else { None })?;
    let sum = encoder.sum(objective.as_slice(), 0)?;
    let objective = solver::Objective { terms: sum.terms, offset: sum.constant };
    encoder.to.solver.model_mut().set_objective(objective);
    let mut deciding = Vec::new();
    if job.goal.enumerates() || (encoder.to.last.is_some() && encoder.to.items.is_some()) {
        let items = encoder.items();
        deciding.extend(items.nodes.iter().chain(&items.edges));
    }
    if matches!(job.goal, Goal::All) || encoder.to.last.is_some() {
        deciding.extend(encoder.declare(&job.model.variables)?);
    }
    encoder.finish();
    Ok(deciding)
}
