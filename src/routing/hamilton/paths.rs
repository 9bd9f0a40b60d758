//! A partial solution, and what follows from it.
//!
//! The links taken so far form disjoint *paths*; a vertex with none is a path by itself. Only the
//! ends of a path matter, so joining two takes constant time. These rules run until none applies:
//!
//! - A vertex with two links drops the others, and one with none to spare takes all that it has.
//! - The link between the ends of a path is dropped, unless that path holds every vertex.
//! - A one-way link gives its path a direction, and its ends drop the links that go against it.

use super::model::Model;
use crate::distances::Interrupted;
use crate::routing::compact::{LinkId, Vertex};

/// Why work on a model is over.
pub(super) enum Verdict {
    /// These links form a solution.
    Found(Vec<LinkId>),
    Impossible,
    Stopped,
}

impl From<Interrupted> for Verdict {
    fn from(_: Interrupted) -> Self {
        Self::Stopped
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Open,
    Taken,
    Dropped,
}

/// The partial solution cannot be completed. It is good for nothing but [`Paths::undo`] then.
pub(super) struct Conflict;

/// Which end of its path a vertex is, in the direction of travel.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Either,
    First,
    Last,
}

#[derive(Clone, Copy)]
struct End {
    opposite: Vertex,
    role: Role,
}

#[derive(Clone, Copy)]
struct Degree {
    open: u32,
    missing: u32,
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    decided: usize,
    replaced: usize,
    fingerprint: u128,
}

pub(super) struct Paths<'a> {
    model: &'a Model,
    status: Vec<Status>,
    degrees: Vec<Degree>,
    /// Meaningful for the vertices that still miss a link.
    ends: Vec<End>,
    taken_count: usize,
    fingerprint: u128,
    /// The vertices that have no link to spare.
    pending: Vec<Vertex>,
    decided: Vec<LinkId>,
    replaced: Vec<(Vertex, End)>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let degree = |vertex| Degree { open: model.adjacency.at(vertex).len() as u32, missing: 2 };
        Self {
            model,
            status: vec![Status::Open; model.links.len()],
            degrees: model.vertices().map(degree).collect(),
            ends: model.vertices().map(|opposite| End { opposite, role: Role::Either }).collect(),
            taken_count: 0,
            fingerprint: 0,
            pending: model.vertices().filter(|&vertex| degree(vertex).open <= 2).collect(),
            decided: Vec::with_capacity(model.links.len()),
            replaced: Vec::new(),
        }
    }

    pub(super) fn model(&self) -> &'a Model {
        self.model
    }

    #[inline]
    pub(super) fn status(&self, link: LinkId) -> Status {
        self.status[link]
    }

    /// How many undecided links `vertex` has. It has none just when it has taken two.
    #[inline]
    pub(super) fn open_count(&self, vertex: Vertex) -> u32 {
        self.degrees[vertex].open
    }

    /// The links at `vertex` that are not dropped, each with its other end.
    #[inline]
    pub(super) fn live_links(&self, vertex: Vertex) -> impl Iterator<Item = (LinkId, Vertex)> {
        let row = self.model.adjacency.at(vertex).iter().copied();
        row.filter(|&(link, _)| self.status[link] != Status::Dropped)
    }

    /// A hash of the ends and directions of the paths, whichever way they run in between.
    pub(super) fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    pub(super) fn check_for_solution(&self) -> Result<(), Verdict> {
        if self.taken_count < self.model.vertex_count {
            return Ok(());
        }
        let taken = self.decided.iter().copied().filter(|&link| self.status[link] == Status::Taken);
        Err(Verdict::Found(taken.collect()))
    }

    /// The first thing to do with a new partial solution.
    pub(super) fn take_required(&mut self) -> Result<(), Conflict> {
        self.model.required.iter().try_for_each(|&link| self.join(link))?;
        self.propagate()
    }

    /// Takes an open link, and all that follows.
    pub(super) fn take(&mut self, link: LinkId) -> Result<(), Conflict> {
        self.join(link)?;
        self.propagate()
    }

    /// Drops an open link, and all that follows.
    pub(super) fn refuse(&mut self, link: LinkId) -> Result<(), Conflict> {
        self.discard(link)?;
        self.propagate()
    }

    pub(super) fn mark(&self) -> Mark {
        let (decided, replaced) = (self.decided.len(), self.replaced.len());
        Mark { decided, replaced, fingerprint: self.fingerprint }
    }

    /// Returns how many links it reopened.
    pub(super) fn undo(&mut self, mark: Mark) -> usize {
        let count = self.decided.len() - mark.decided;
        for link in self.decided.drain(mark.decided..) {
            let taken = std::mem::replace(&mut self.status[link], Status::Open) == Status::Taken;
            self.taken_count -= usize::from(taken);
            for vertex in self.model.links[link].ends {
                self.degrees[vertex].open += 1;
                self.degrees[vertex].missing += u32::from(taken);
            }
        }
        for (vertex, end) in self.replaced.drain(mark.replaced..).rev() {
            self.ends[vertex] = end;
        }
        self.fingerprint = mark.fingerprint;
        self.pending.clear();
        count
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(vertex) = self.pending.pop() {
            for &(link, _) in self.model.adjacency.at(vertex) {
                if self.status[link] == Status::Open {
                    self.join(link)?;
                }
            }
            if self.degrees[vertex].missing > 0 {
                return Err(Conflict);
            }
        }
        Ok(())
    }

    #[inline]
    fn discard(&mut self, link: LinkId) -> Result<(), Conflict> {
        self.status[link] = Status::Dropped;
        self.decided.push(link);
        let mut starved = false;
        for vertex in self.model.links[link].ends {
            let degree = &mut self.degrees[vertex];
            degree.open -= 1;
            starved |= degree.open < degree.missing;
            if degree.open == degree.missing && degree.open > 0 {
                self.pending.push(vertex);
            }
        }
        if starved { Err(Conflict) } else { Ok(()) }
    }

    /// Drops the open links at `vertex` that `unwanted` picks, given their other ends.
    #[inline]
    fn discard_at(
        &mut self,
        vertex: Vertex,
        unwanted: impl Fn(&Self, LinkId, Vertex) -> bool,
    ) -> Result<(), Conflict> {
        for &(link, other) in self.model.adjacency.at(vertex) {
            if self.status[link] == Status::Open && unwanted(self, link, other) {
                self.discard(link)?;
            }
        }
        Ok(())
    }

    /// Whether a route can come along the path of `from`, over `link`, and on along that of `to`.
    #[inline]
    fn can_pass(&self, link: LinkId, from: Vertex, to: Vertex) -> bool {
        self.model.links[link].leads_from(from)
            && self.ends[from].role != Role::First
            && self.ends[to].role != Role::Last
    }

    fn join(&mut self, link: LinkId) -> Result<(), Conflict> {
        let [a, b] = self.model.links[link].ends;
        let (forward, backward) = (self.can_pass(link, a, b), self.can_pass(link, b, a));
        if self.status[link] != Status::Open || !(forward || backward) {
            return Err(Conflict);
        }
        self.status[link] = Status::Taken;
        self.decided.push(link);
        self.taken_count += 1;
        for vertex in [a, b] {
            self.degrees[vertex].open -= 1;
            self.degrees[vertex].missing -= 1;
        }
        for vertex in [a, b] {
            if self.degrees[vertex].missing == 0 {
                self.discard_at(vertex, |_, _, _| true)?;
            }
        }
        if self.taken_count == self.model.vertex_count {
            return Ok(());
        }
        self.fingerprint ^= self.path_hash(a) ^ self.path_hash(b);
        let (first, last) = (self.ends[a].opposite, self.ends[b].opposite);
        let (first, last) = if forward { (first, last) } else { (last, first) };
        self.set_path(first, last, forward != backward)
    }

    /// Records a new path, and drops the links that its ends can no longer use.
    fn set_path(&mut self, first: Vertex, last: Vertex, directed: bool) -> Result<(), Conflict> {
        for (vertex, opposite, role) in [(first, last, Role::First), (last, first, Role::Last)] {
            let role = if directed { role } else { Role::Either };
            let before = std::mem::replace(&mut self.ends[vertex], End { opposite, role });
            self.replaced.push((vertex, before));
            if role != before.role {
                self.discard_at(vertex, |paths, link, other| {
                    !paths.can_pass(link, vertex, other) && !paths.can_pass(link, other, vertex)
                })?;
            }
        }
        self.fingerprint ^= self.path_hash(first);
        if self.taken_count + 1 == self.model.vertex_count {
            return Ok(());
        }
        // Looking from the end with fewer links keeps a hub from being read over and over.
        let fewer = self.model.adjacency.at(first).len() <= self.model.adjacency.at(last).len();
        let (near, far) = if fewer { (first, last) } else { (last, first) };
        self.discard_at(near, |_, _, other| other == far)
    }

    /// The same from either end of a path.
    #[inline]
    fn path_hash(&self, end: Vertex) -> u128 {
        let End { opposite, role } = self.ends[end];
        let (first, last) = match role {
            Role::Either => (end.min(opposite), end.max(opposite)),
            Role::First => (end, opposite),
            Role::Last => (opposite, end),
        };
        // A model has at most 2³¹ vertices, so different paths get different keys.
        let ends = (first.index() as u64) << 31 | last.index() as u64;
        let key = ends << 1 | u64::from(role == Role::Either);
        u128::from(scramble(key)) << 64 | u128::from(scramble(key | 1 << 63))
    }
}

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
#[inline]
fn scramble(key: u64) -> u64 {
    let key = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    key ^ key >> 31
}
