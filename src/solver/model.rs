//! A flat problem over Booleans: clauses, linear rows, graph constraints and an objective.
//!
//! Each constraint has a *guard*, a literal, and binds only while that is true. [`Lit::TRUE`]
//! guards a constraint that always binds. Any literal may stand anywhere, any number of times.

use super::{Lit, Var};

/// A coefficient and the literal that it counts for.
pub(crate) type Term = (i128, Lit);

/// `least <= sum of terms <= most`. The sizes of the coefficients add up to less than 2^125.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) guard: Lit,
    pub(crate) terms: Vec<Term>,
    pub(crate) least: Option<i128>,
    pub(crate) most: Option<i128>,
}

/// An arc or an undirected edge, as the [`Shape`] says, between two places in `nodes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    /// [`Lit::TRUE`] for an edge that is there whenever its ends are, as in a region.
    pub(crate) lit: Lit,
}

/// What a [`GraphConstraint`] asks of the nodes and edges that are present.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Directed. Each terminal whose literal is true is present, and is reached from a root that
    /// is present and whose literal is true. A two-way edge is two arcs, which may share a literal.
    Reach { roots: Vec<(u32, Lit)>, terminals: Vec<(u32, Lit)> },
    /// Undirected. The nodes are in one component, or there are none.
    Connected,
    /// Undirected. Each true edge has true ends, and the nodes and edges are one simple cycle, or
    /// there are none. A self-loop is a cycle, and so are two parallel edges. A path is a cycle
    /// with one more edge, always true, between its ends. Rows on the degrees give it a direction.
    Cycle,
    /// Directed. There is no cycle.
    Acyclic,
}

/// A node is *present* when its literal is true, and an edge when its own and its ends' are.
#[derive(Clone, Debug)]
pub(crate) struct GraphConstraint {
    pub(crate) guard: Lit,
    pub(crate) nodes: Vec<Lit>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) shape: Shape,
}

/// `offset + sum of terms`, to be made least. Its coefficients are bounded like a [`Row`]'s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Objective {
    pub(crate) terms: Vec<Term>,
    pub(crate) offset: i128,
}

/// See the [module](self).
#[derive(Clone, Debug)]
pub(crate) struct Model {
    var_count: usize,
    /// The clauses end to end. A guard is one more literal of its clause, negated.
    clause_lits: Vec<Lit>,
    /// Where each clause starts, and where the last one ends.
    clause_starts: Vec<usize>,
    rows: Vec<Row>,
    graphs: Vec<GraphConstraint>,
    objective: Objective,
    purge_count: usize,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            var_count: 1,
            clause_lits: vec![Lit::TRUE],
            clause_starts: vec![0, 1],
            rows: Vec::new(),
            graphs: Vec::new(),
            objective: Objective::default(),
            purge_count: 0,
        }
    }
}

impl Model {
    /// Makes a variable, and gives its positive literal.
    pub(crate) fn new_lit(&mut self) -> Lit {
        self.var_count += 1;
        Var::new(self.var_count - 1).lit(true)
    }

    /// At least one of `lits` is true.
    pub(crate) fn add_clause(&mut self, guard: Lit, lits: impl IntoIterator<Item = Lit>) {
        let start = self.clause_lits.len();
        self.clause_lits.extend(lits.into_iter().chain([!guard]).filter(|&lit| lit != Lit::FALSE));
        if self.clause_lits[start..].contains(&Lit::TRUE) {
            self.clause_lits.truncate(start);
        } else {
            self.clause_starts.push(self.clause_lits.len());
        }
    }

    pub(crate) fn add_row(&mut self, row: Row) {
        self.rows.push(row);
    }

    pub(crate) fn add_graph(&mut self, graph: GraphConstraint) {
        self.graphs.push(graph);
    }

    pub(crate) fn set_objective(&mut self, objective: Objective) {
        self.objective = objective;
    }

    /// Frees the constraints under guards that are false for good. The clauses that say so stay.
    pub(super) fn drop_guarded(&mut self, guards: &[Lit]) {
        let mut is_retired = vec![false; 2 * self.var_count];
        guards.iter().for_each(|guard| is_retired[guard.index()] = true);
        self.rows.retain(|row| !is_retired[row.guard.index()]);
        self.graphs.retain(|graph| !is_retired[graph.guard.index()]);
        let (mut lits, mut starts) = (Vec::new(), vec![0]);
        for clause in self.clauses() {
            if clause.len() == 1 || !clause.iter().any(|&lit| is_retired[(!lit).index()]) {
                lits.extend(clause);
                starts.push(lits.len());
            }
        }
        (self.clause_lits, self.clause_starts) = (lits, starts);
        self.purge_count += 1;
    }

    /// How often constraints have been dropped, which gives the others new numbers.
    pub(super) fn purge_count(&self) -> usize {
        self.purge_count
    }

    /// Counts variable 0, that of [`Lit::TRUE`], which the first clause makes true.
    pub(crate) fn var_count(&self) -> usize {
        self.var_count
    }

    pub(crate) fn clause_count(&self) -> usize {
        self.clause_starts.len() - 1
    }

    pub(crate) fn clause(&self, index: usize) -> &[Lit] {
        &self.clause_lits[self.clause_starts[index]..self.clause_starts[index + 1]]
    }

    pub(crate) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.clause_count()).map(|index| self.clause(index))
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn graphs(&self) -> &[GraphConstraint] {
        &self.graphs
    }

    pub(crate) fn objective(&self) -> &Objective {
        &self.objective
    }
}
