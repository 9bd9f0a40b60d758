//! Takes the constraints of a model into the engine, at level 0.

use super::engine::Engine;
use super::graphs::edges_at_nodes;
use super::rows::AtLeast;
use super::trail::Reason;
use crate::solver::{GraphConstraint, Lit, Row, Shape, Term};

/// A count that takes no more clauses than this is written as clauses, which propagate faster.
const MOST_CLAUSES_FOR_A_COUNT: usize = 32;

/// The same for the edges at a node of a cycle.
const MOST_EDGES_FOR_CLAUSES: usize = 6;

impl Engine {
    pub(super) fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let clause = &mut self.analysis.clause;
        clause.clear();
        for lit in lits {
            self.trail.work += 1;
            if self.trail.is_true(lit) {
                return;
            }
            if !self.trail.is_false(lit) {
                clause.push(lit);
            }
        }
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => self.is_refuted = true,
            [fact] => self.trail.assign(fact, Reason::Decision),
            _ if clause.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => self.clauses.add(clause),
        }
    }

    pub(super) fn add_row(&mut self, row: &Row) {
        if let Some(least) = row.least {
            self.add_at_least(row.guard, row.terms.iter().copied(), least);
        }
        if let Some(most) = row.most {
            let negated = row.terms.iter().map(|&(weight, lit)| (-weight, lit));
            self.add_at_least(row.guard, negated, most.saturating_neg());
        }
    }

    pub(super) fn add_at_least(
        &mut self,
        guard: Lit,
        terms: impl Iterator<Item = Term>,
        degree: i128,
    ) {
        let Some(row) = AtLeast::new(terms, degree, &self.trail) else { return };
        self.trail.work += 4 * row.terms.len() as u64;
        if row.terms.is_empty() || self.trail.is_false(guard) {
            return self.add_clause([!guard]);
        }
        // At least k of n are true if one is in each n - k + 1 of them.
        let width = row.cardinality().map(|least| row.terms.len() - least + 1);
        if let Some(width) = width.filter(|&width| has_few_subsets(row.terms.len(), width)) {
            let lits: Vec<Lit> = row.terms.iter().map(|&(_, lit)| lit).collect();
            return self.add_subsets(guard, &lits, width);
        }
        // A false guard satisfies the row by itself.
        let escape = (row.degree, !guard);
        let guarded = match self.trail.is_true(guard) {
            true => Some(row),
            false => AtLeast::new(row.terms.into_iter().chain([escape]), row.degree, &self.trail),
        };
        match guarded {
            Some(row) if row.terms.is_empty() => self.is_refuted = true,
            Some(row) => {
                self.graphs.unpair();
                self.rows.add(row, guard, &mut self.trail);
            }
            None => {}
        }
    }

    /// Adds a clause for each choice of `width` of the literals.
    fn add_subsets(&mut self, guard: Lit, lits: &[Lit], width: usize) {
        let Some(spare) = lits.len().checked_sub(width) else { return };
        let mut chosen: Vec<usize> = (0..width).collect();
        loop {
            self.add_clause(chosen.iter().map(|&place| lits[place]).chain([!guard]));
            let Some(moved) = (0..width).rfind(|&rank| chosen[rank] < rank + spare) else { return };
            let first = chosen[moved] + 1;
            chosen[moved..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
        }
    }

    pub(super) fn add_graph(&mut self, graph: &GraphConstraint) {
        let guard = graph.guard;
        if self.trail.is_false(guard) {
            return;
        }
        match &graph.shape {
            Shape::Reach { terminals, .. } => {
                for &(node, lit) in terminals {
                    self.add_clause([!guard, !lit, graph.nodes[node as usize]]);
                }
            }
            Shape::Cycle => {
                for (&node, edges) in graph.nodes.iter().zip(edges_at_nodes(graph)) {
                    self.add_degree(guard, node, &edges);
                }
            }
            Shape::Connected | Shape::Acyclic => {}
        }
        self.graphs.add(graph, &mut self.trail);
    }

    /// Two of the edges are true if the node is, and else none.
    fn add_degree(&mut self, guard: Lit, node: Lit, edges: &[Lit]) {
        edges.iter().for_each(|&edge| self.add_clause([!guard, !edge, node]));
        if edges.len() > MOST_EDGES_FOR_CLAUSES {
            self.add_at_least(guard, edges.iter().map(|&edge| (-1, edge)), -2);
            return self.add_at_least(
                guard,
                edges.iter().map(|&edge| (1, edge)).chain([(-2, node)]),
                0,
            );
        }
        let negated: Vec<Lit> = edges.iter().map(|&edge| !edge).collect();
        self.add_subsets(guard, &negated, 3);
        if edges.is_empty() {
            self.add_clause([!guard, !node]);
        }
        for skipped in 0..edges.len() {
            let others = edges[..skipped].iter().chain(&edges[skipped + 1..]).copied();
            self.add_clause(others.chain([!guard, !node]));
        }
    }
}

fn has_few_subsets(count: usize, width: usize) -> bool {
    let mut subsets = 1;
    // Single literals are facts, or follow from the guard alone.
    width == 1
        || (0..width.min(count - width)).all(|taken| {
            subsets = subsets * (count - taken) / (taken + 1);
            subsets <= MOST_CLAUSES_FOR_A_COUNT
        })
}
