//! The objective and the linear side constraints, as sums over a subgraph that changes.
//!
//! Sums are floating point. They only steer: the store judges whatever comes of them.

use rustc_hash::FxHashMap;

use crate::graph::{Column, Graph, Item, NodeId, Sum};
use crate::kernel::{Allowed, Fact, IntVar, Statement, Term};
use crate::search::job::Job;

/// The objective is the first row.
const OBJECTIVE: usize = 0;

/// The range of a multiplier.
const MULTIPLIERS: [f64; 2] = [1e-3, 1e4];

/// By how much a multiplier changes, for each time in a row that it has changed that way.
const MULTIPLIER_STEP: f64 = 0.02;

/// `least <= sum <= most`.
struct Row {
    sum: f64,
    least: f64,
    most: f64,
    /// A typical coefficient.
    unit: f64,
    /// What a violation by one unit costs, in units of the objective.
    multiplier: f64,
    /// 1 if it was last too great, and -1 if too small.
    side: f64,
    /// For how many looks it has been violated, or with a minus sign met.
    streak: i32,
}

impl Row {
    fn violation(&self) -> f64 {
        (self.least - self.sum).max(self.sum - self.most).max(0.0)
    }

    /// A row with a narrow range is met only in passing, and a multiplier that rose until then
    /// would stop all moves. So to be near is enough.
    fn adapt(&mut self) {
        let is_violated = self.violation() > (self.unit - (self.most - self.least)).max(0.0) * 0.9;
        self.streak = if is_violated { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        self.streak = self.streak.clamp(-20, 20);
        self.multiplier *= (MULTIPLIER_STEP * f64::from(self.streak)).exp();
        self.multiplier = self.multiplier.clamp(MULTIPLIERS[0], MULTIPLIERS[1]);
        if is_violated {
            self.side = (self.sum - self.most).signum();
        }
    }
}

pub(super) struct Rows {
    graph: Graph,
    rows: Vec<Row>,
    /// The rows that sum a column, each with its factor.
    totals: Vec<(usize, f64, Column)>,
    /// For an item, the rows that name it, each with its coefficient.
    uses: FxHashMap<Item, Vec<(usize, f64)>>,
    /// The items that help some row which few others do, so that they are worth a long way round.
    /// An edge is found by the nodes that it can be taken from.
    pub(super) attractions: FxHashMap<NodeId, Item>,
    violated: usize,
    /// The greatest multiplier, the objective's included.
    scale: f64,
}

/// The variables that stand for something in the graph.
#[derive(Default)]
struct Aliases<'a> {
    facts: FxHashMap<Fact, Fact>,
    sums: FxHashMap<IntVar, &'a [(Sum, Term)]>,
}

impl<'a> Aliases<'a> {
    fn add(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Defines(int, terms) => _ = self.sums.insert(*int, terms),
            Statement::Equivalent(pair) => {
                if let ([Fact::Excludes(int, 0, 0), fact], Some(opposite)) =
                    (**pair, pair[1].opposite())
                {
                    self.facts.extend([(pair[0], fact), (Fact::differs(int, 1), opposite)]);
                }
            }
            _ => {}
        }
    }

    /// The same sum over totals and facts about the graph, if there is one.
    fn resolve(&self, terms: &[(Sum, Term)]) -> Option<Vec<(f64, Term)>> {
        let of_the_graph = |term| match term {
            Term::Total(_) => Some(term),
            Term::Fact(fact) if fact.item().is_some() => Some(term),
            Term::Fact(fact) => self.facts.get(&fact).map(|&fact| fact.into()),
            Term::Int(int) => self.facts.get(&Fact::differs(int, 0)).map(|&fact| fact.into()),
            Term::Size(_) => None,
        };
        let mut resolved = Vec::new();
        for &(factor, term) in terms {
            let defined = if let Term::Int(int) = term { self.sums.get(&int) } else { None };
            for &(inner, term) in defined.copied().unwrap_or(&[(1, term)]) {
                resolved.push((factor as f64 * inner as f64, of_the_graph(term)?));
            }
        }
        Some(resolved)
    }
}

impl Rows {
    /// The sums are those of the empty subgraph. Statements that are about more than the graph are
    /// left out. `None` if a limit comes first.
    pub(super) fn new(job: &Job, graph: &Graph) -> Option<Self> {
        let (rows, totals, uses, attractions) = Default::default();
        let mut all =
            Self { graph: graph.clone(), rows, totals, uses, attractions, violated: 0, scale: 1.0 };
        let (aim, mut aliases) = (job.prices.aim, Aliases::default());
        job.model.statements().for_each(|statement| aliases.add(statement));
        all.add(&[(aim.signed(1) as f64, Term::Total(aim.column))], None);
        for statement in job.model.statements() {
            let (terms, allowed) = match statement {
                Statement::Total(column, allowed) => (vec![(1, Term::Total(*column))], **allowed),
                Statement::Linear(row) if row.condition.is_none() => {
                    (row.terms.clone(), row.allowed)
                }
                Statement::Clause(facts) => {
                    let terms = facts.iter().map(|&fact| (1, fact.into()));
                    (terms.collect(), Allowed::Between(Some(1), None))
                }
                _ => continue,
            };
            if let Some(terms) = aliases.resolve(&terms) {
                all.add(&terms, Some(allowed));
            }
            (!job.control.is_over()).then_some(())?;
        }
        Some(all)
    }

    /// The objective is allowed no value, and so is to be as little as it can.
    fn add(&mut self, terms: &[(f64, Term)], allowed: Option<Allowed>) {
        let (index, mut sum, mut coefficients) = (self.rows.len(), 0.0, Vec::new());
        for &(factor, term) in terms {
            if let Term::Total(column) = term {
                self.totals.push((index, factor, column));
                let values = self.graph.known_values(column).nonzero();
                coefficients.extend(values.map(|(item, value)| (item, factor * to_float(value))));
            } else if let Term::Fact(fact) = term
                && let Some(item) = fact.item()
            {
                let is_out = fact == Fact::about(item, false);
                sum += if is_out { factor } else { 0.0 };
                let coefficient = if is_out { -factor } else { factor };
                self.uses.entry(item).or_default().push((index, coefficient));
                coefficients.push((item, coefficient));
            }
        }
        coefficients.retain(|&(_, coefficient)| coefficient != 0.0);
        let end = |end: Option<Sum>, none| end.map_or(none, |end| end as f64);
        let least = end(allowed.and_then(Allowed::least), f64::NEG_INFINITY);
        let most = match allowed {
            Some(allowed) => end(allowed.most(), f64::INFINITY),
            None => coefficients.iter().map(|it| it.1.min(0.0)).sum(),
        };
        let helps = |it: &&(Item, f64)| if it.1 > 0.0 { least > sum } else { most < sum };
        if coefficients.iter().filter(helps).count() <= self.graph.node_count() / 4 {
            for &(item, _) in coefficients.iter().filter(helps) {
                match item {
                    Item::Node(node) => _ = self.attractions.insert(node, item),
                    Item::Edge(edge) => {
                        self.attractions.extend(self.graph.arcs(edge).map(|(tail, _)| (tail, item)))
                    }
                }
            }
        }
        let sample = coefficients.iter().step_by(1 + coefficients.len() / 1000);
        let mut sizes = Vec::from_iter(sample.map(|it| it.1.abs()));
        sizes.sort_by(f64::total_cmp);
        let unit = sizes.get(sizes.len() / 2).copied().unwrap_or(1.0);
        let side = f64::from(index == OBJECTIVE);
        let row = Row { sum, least, most, unit, multiplier: 1.0, side, streak: 0 };
        self.violated += usize::from(index != OBJECTIVE && row.violation() > 0.0);
        self.rows.push(row);
    }

    /// How many side constraints there are.
    pub(super) fn len(&self) -> usize {
        self.rows.len() - 1
    }

    /// How many of them are violated.
    pub(super) fn violated(&self) -> usize {
        self.violated
    }

    pub(super) fn price(&self) -> f64 {
        self.rows[OBJECTIVE].sum
    }

    /// Raises the multipliers of the rows that are violated, and lowers the others.
    pub(super) fn adapt(&mut self) {
        self.rows[OBJECTIVE + 1..].iter_mut().for_each(Row::adapt);
        self.scale = self.rows.iter().map(|row| row.multiplier).fold(0.0, f64::max);
    }

    /// Adds an item to the sums, or with a `sign` of -1 takes it out. Gives the rise in the
    /// objective and the cost of violations together.
    pub(super) fn count(&mut self, item: Item, sign: f64) -> f64 {
        let Self { graph, rows, totals, uses, violated, .. } = self;
        let mut rise = 0.0;
        for (index, coefficient) in coefficients(graph, totals, uses, item) {
            let (row, is_side) = (&mut rows[index], index != OBJECTIVE);
            let before = row.violation();
            row.sum += sign * coefficient;
            rise += row.multiplier * (row.violation() - before) / row.unit;
            *violated += usize::from(is_side && row.violation() > 0.0);
            *violated -= usize::from(is_side && before > 0.0);
        }
        rise
    }

    /// What an item would add if each row were violated as it last was: its Lagrangian cost. A
    /// typical one is about 1.
    pub(super) fn estimate(&self, item: Item) -> f64 {
        let cost = |(index, coefficient): (usize, f64)| {
            let Row { side, multiplier, unit, .. } = self.rows[index];
            coefficient * side * multiplier / unit
        };
        coefficients(&self.graph, &self.totals, &self.uses, item).map(cost).sum::<f64>()
            / self.scale
    }
}

/// The rows that an item is in, each with its coefficient.
fn coefficients<'a>(
    graph: &'a Graph,
    totals: &'a [(usize, f64, Column)],
    uses: &'a FxHashMap<Item, Vec<(usize, f64)>>,
    item: Item,
) -> impl Iterator<Item = (usize, f64)> {
    let of_total = move |&(index, factor, column): &(usize, f64, Column)| {
        (index, factor * to_float(graph.known_values(column).of(item)))
    };
    totals.iter().map(of_total).chain(uses.get(&item).into_iter().flatten().copied())
}

/// The value of one item. Converting all 128 bits would take most of a move's time.
fn to_float(value: Sum) -> f64 {
    value.min(i64::MAX.into()) as i64 as f64
}
