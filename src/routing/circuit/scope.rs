//! The tours that one node of the search tree stands for.

use fixedbitset::FixedBitSet;

use super::instance::{Instance, Leg, Stop, Vertex};

/// A question whose two answers between them cover every tour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Question {
    /// Does a leg go from the first stop to the second?
    Follows(Stop, Stop),
    /// Does a leg join the two stops, either way round? The smaller is first.
    Joins(Stop, Stop),
    /// Yes: only the leg from this stop may pass the vertex. No: that leg may not.
    Owns(Stop, Vertex),
}

/// What the answers so far leave open.
#[derive(Clone)]
pub(super) struct Scope {
    stops: usize,
    /// The pairs of stops that a leg may go between, row by row.
    pairs: FixedBitSet,
    /// The pairs that a leg has to join.
    pub(super) joined: Vec<(Stop, Stop)>,
    /// The answers to [`Question::Owns`].
    claims: Vec<(Stop, Vertex, bool)>,
}

impl Scope {
    /// The scope of all tours.
    pub(super) fn new(instance: &Instance) -> Self {
        let stops = instance.stops;
        let mut pairs = FixedBitSet::with_capacity(stops * stops);
        for from in 0..stops {
            let mut allow = |to| pairs.set(from * stops + to, instance.order.allows(from, to));
            let heads = instance.outgoing.at(from).iter().map(|link| link.far());
            if heads.clone().all(|head| instance.is_stop(head)) {
                heads.for_each(&mut allow);
            } else {
                (0..stops).for_each(&mut allow);
            }
        }
        Self { stops, pairs, joined: Vec::new(), claims: Vec::new() }
    }

    pub(super) fn allows(&self, from: Stop, to: Stop) -> bool {
        self.pairs.contains(from * self.stops + to)
    }

    pub(super) fn bar(&mut self, from: Stop, to: Stop) {
        self.pairs.remove(from * self.stops + to);
    }

    /// The vertices that the leg from `from` may not pass.
    pub(super) fn barred_vertices(&self, from: Stop) -> impl Iterator<Item = Vertex> {
        let bars = self.claims.iter().filter(move |&&(stop, _, owns)| (stop == from) != owns);
        bars.map(|&(_, vertex, _)| vertex)
    }

    pub(super) fn admits(&self, leg: &Leg) -> bool {
        self.allows(leg.from, leg.to) && !self.barred_vertices(leg.from).any(|v| leg.passes(v))
    }

    /// The part of this scope where `question` has this answer.
    pub(super) fn narrowed(&self, question: Question, answer: bool) -> Self {
        let mut scope = self.clone();
        match (question, answer) {
            (Question::Follows(from, to), true) => {
                (0..self.stops).filter(|&other| other != to).for_each(|to| scope.bar(from, to));
                (0..self.stops).filter(|&other| other != from).for_each(|from| scope.bar(from, to));
            }
            (Question::Follows(from, to), false) => scope.bar(from, to),
            (Question::Joins(a, b), true) => scope.joined.push((a, b)),
            (Question::Joins(a, b), false) => {
                scope.bar(a, b);
                scope.bar(b, a);
            }
            (Question::Owns(stop, vertex), _) => scope.claims.push((stop, vertex, answer)),
        }
        scope
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.pairs.len() / 8
            + size_of_val(&self.joined[..])
            + size_of_val(&self.claims[..])
    }
}
