//! What the model as a whole says about its literals, for choosing how to restate a graph constraint.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::program::Program;
use crate::solver::{GraphConstraint, Lit, Model, Shape, Var};

pub(super) struct Hints<'a> {
    /// The graph constraints that may bind, with their numbers in the model.
    pub(super) graphs: Vec<(usize, Cow<'a, GraphConstraint>)>,
    /// The clauses of two literals, the smaller first.
    pairs: FxHashSet<(Lit, Lit)>,
    /// By variable: what making it true costs.
    costs: Vec<i64>,
    /// By variable: how many graph constraints have it for an edge.
    pub(super) graph_counts: Vec<u32>,
    /// How many graph constraints are regions: connected sets of nodes, whose edges are free.
    pub(super) region_count: usize,
}

impl<'a> Hints<'a> {
    pub(super) fn new(model: &'a Model, program: &Program) -> Self {
        let (mut pairs, mut costs) = (FxHashSet::default(), vec![0; model.var_count()]);
        for clause in model.clauses() {
            let mut open = clause.iter().filter(|&&lit| program.constant(lit) != Some(false));
            if let (Some(&a), Some(&b), None) = (open.next(), open.next(), open.next()) {
                pairs.insert((a.min(b), a.max(b)));
            }
        }
        for &(cost, lit) in &model.objective().terms {
            costs[lit.var().index()] += if lit.is_positive() { cost } else { -cost } as i64;
        }
        let graphs = live_graphs(model, program);
        let (mut graph_counts, mut region_count) = (vec![0; model.var_count()], 0);
        for (_, graph) in graphs.iter().filter(|it| program.constant(it.1.guard) == Some(true)) {
            let used: FxHashSet<Var> = graph.edges.iter().map(|edge| edge.lit.var()).collect();
            used.iter().for_each(|var| graph_counts[var.index()] += 1);
            let is_free = graph.edges.iter().all(|edge| edge.lit == Lit::TRUE);
            region_count += usize::from(is_free && graph.shape == Shape::Connected);
        }
        Self { graphs, pairs, costs, graph_counts, region_count }
    }

    /// Whether a clause says that `a` implies `b`.
    pub(super) fn implies(&self, a: Lit, b: Lit) -> bool {
        a == b || self.pairs.contains(&((!a).min(b), (!a).max(b)))
    }

    pub(super) fn cost(&self, lit: Lit) -> i64 {
        self.costs[lit.var().index()] * if lit.is_positive() { 1 } else { -1 }
    }

    /// By literal: whether making it true can lower the cost, or help to meet a clause or a row.
    /// That an edge needs its ends does not count, and nor do the rows that `program` implies.
    pub(super) fn wanted(&self, model: &Model, program: &Program) -> Vec<bool> {
        let is_profitable = |index| self.cost(Lit::from_index(index)) < 0;
        let mut wanted = Vec::from_iter((0..2 * model.var_count()).map(is_profitable));
        let is_no_edge = |lit: &Lit| {
            !lit.is_positive() && (self.graph_counts[lit.var().index()] > 0 || self.cost(!*lit) > 0)
        };
        for clause in model.clauses() {
            let is_met = clause.iter().any(|&lit| program.constant(lit) == Some(true));
            if !(is_met || (clause.len() == 2 && clause.iter().any(is_no_edge))) {
                clause.iter().for_each(|lit| wanted[lit.index()] = true);
            }
        }
        for row in program.open_rows(model) {
            let sum = |pick: fn(i128, i128) -> i128| row.terms.iter().map(|it| pick(it.0, 0)).sum();
            let has_least = row.least.is_some_and(|least| least > sum(i128::min));
            let has_most = row.most.is_some_and(|most| most < sum(i128::max));
            for &(factor, lit) in &row.terms {
                let raises = if factor > 0 { lit } else { !lit };
                wanted[raises.index()] |= has_least;
                wanted[(!raises).index()] |= has_most;
            }
        }
        wanted
    }
}

/// Terminals that are off are dropped. Those with the same roots in the same graph are put together,
/// since one tree serves them all.
fn live_graphs<'a>(model: &'a Model, program: &Program) -> Vec<(usize, Cow<'a, GraphConstraint>)> {
    let is_live = |lit| program.constant(lit) != Some(false);
    let mut graphs: Vec<(usize, Cow<'a, GraphConstraint>)> = Vec::new();
    for (index, graph) in model.graphs().iter().enumerate().filter(|it| is_live(it.1.guard)) {
        let Shape::Reach { roots, terminals } = &graph.shape else {
            graphs.push((index, Cow::Borrowed(graph)));
            continue;
        };
        let mut terminals = Vec::from_iter(terminals.iter().copied().filter(|it| is_live(it.1)));
        if terminals.is_empty() {
            continue;
        }
        let is_twin = |other: &GraphConstraint| {
            matches!(&other.shape, Shape::Reach { roots: same, .. } if same == roots)
                && (other.guard, &other.nodes, &other.edges)
                    == (graph.guard, &graph.nodes, &graph.edges)
        };
        let twin = graphs.iter_mut().find(|(_, other)| is_twin(other));
        match twin.map(|(_, twin)| &mut twin.to_mut().shape) {
            Some(Shape::Reach { terminals: earlier, .. }) => earlier.append(&mut terminals),
            _ => {
                let shape = Shape::Reach { roots: roots.clone(), terminals };
                graphs.push((index, Cow::Owned(GraphConstraint { shape, ..graph.clone() })));
            }
        }
    }
    graphs
}
