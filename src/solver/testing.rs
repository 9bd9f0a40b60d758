//! Small random models, and all their solutions.

use fastrand::Rng;

use super::{Assignment, Edge, GraphConstraint, Limits, Lit, Model, Row, Shape, Term, Var};

pub(super) const UNLIMITED: Limits<'static> = Limits { work: u64::MAX, stop: &|| false };

/// Makes random constraints over the first `var_count` variables.
pub(super) struct Maker {
    pub(super) random: Rng,
    pub(super) var_count: usize,
}

impl Maker {
    pub(super) fn lit(&mut self) -> Lit {
        Var::new(self.random.usize(1..self.var_count)).lit(self.random.u8(..4) > 0)
    }

    fn lit_or_true(&mut self, percent_true: u8) -> Lit {
        if self.random.u8(..100) < percent_true { Lit::TRUE } else { self.lit() }
    }

    pub(super) fn terms(&mut self) -> Vec<Term> {
        let (heaviest, scale) =
            (self.random.i128(1..6), if self.random.u8(..8) == 0 { 1 << 100 } else { 1 });
        let lightest = if self.random.bool() { 1 } else { -heaviest };
        (0..self.random.usize(..12))
            .map(|_| (scale * self.random.i128(lightest..=heaviest), self.lit_or_true(3)))
            .collect()
    }

    pub(super) fn row(&mut self, guard: Lit) -> Row {
        let terms = self.terms();
        let mut some_sum =
            || terms.iter().filter(|_| self.random.bool()).map(|term| term.0).sum::<i128>();
        let (one, other) = (some_sum(), some_sum());
        let (least, most) = (
            self.random.bool().then_some(one.min(other)),
            self.random.bool().then_some(one.max(other)),
        );
        Row { guard, terms, least, most }
    }

    pub(super) fn graph(&mut self, guard: Lit) -> GraphConstraint {
        let count = self.random.u32(1..9);
        let [true_nodes, true_edges] = [(); 2].map(|()| [0, 10, 50, 100][self.random.usize(..4)]);
        let mut marked = |most| {
            (0..self.random.usize(1..=most))
                .map(|_| (self.random.u32(..count), self.lit_or_true(40)))
                .collect()
        };
        let (roots, terminals) = (marked(2), marked(4));
        let shapes =
            [Shape::Reach { roots, terminals }, Shape::Connected, Shape::Cycle, Shape::Acyclic];
        let shape = shapes[self.random.usize(..4)].clone();
        let true_edges = if shape == Shape::Cycle { 3 } else { true_edges };
        let nodes = (0..count).map(|_| self.lit_or_true(true_nodes)).collect();
        let edge = |_| Edge {
            tail: self.random.u32(..count),
            head: self.random.u32(..count),
            lit: self.lit_or_true(true_edges),
        };
        let edges = (0..count * 3 / 2 + count % 3).map(edge).collect();
        GraphConstraint { guard, nodes, edges, shape }
    }

    pub(super) fn add_to(&mut self, model: &mut Model) {
        let guard = self.lit_or_true(60);
        match self.random.u8(..4) {
            0 => model.add_row(self.row(guard)),
            1 => model.add_graph(self.graph(guard)),
            _ => model.add_clause(
                guard,
                (0..self.random.usize(2..5)).map(|_| !self.lit()).collect::<Vec<_>>(),
            ),
        }
    }
}

pub(super) fn solutions(model: &Model, var_count: usize) -> Vec<Assignment> {
    let assignment = |bits: u32| {
        Assignment::new((0..var_count).map(|var| (2 * bits + 1) >> var & 1 == 1).collect())
    };
    (0..1 << (var_count - 1))
        .map(assignment)
        .filter(|values| model.is_satisfied_by(values))
        .collect()
}

pub(super) fn holds_all(solution: &Assignment, lits: &[Lit]) -> bool {
    lits.iter().all(|&lit| solution.holds(lit))
}

pub(super) fn start(seed: u64, var_count: usize) -> (Maker, Model) {
    let mut model = Model::default();
    (1..var_count).for_each(|_| _ = model.new_lit());
    (Maker { random: Rng::with_seed(seed), var_count }, model)
}
