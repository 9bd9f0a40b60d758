//! A choice of at most two links at each vertex, changed along alternating trails.
//!
//! With two links everywhere, the choice is a set of cycles that *covers* the vertices. An
//! *alternating trail* takes a link, gives up one at its far end, takes another from the vertex
//! this leaves short, and so on. It adds a link at each of its ends and changes no other degree.
//!
//! If not even a walk that may repeat links leads from a short vertex to a short vertex, there is
//! no cover at all: such walks are the augmenting paths of a flow that every cover would fill.

use fastrand::Rng;

use super::paths::{Paths, Status, Verdict};
use crate::distances::Interrupted;
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::Meter;

/// The links of an alternating trail.
pub(super) type Trail = Vec<LinkId>;

/// What a search for a trail came to.
pub(super) enum Lead {
    Trail(Trail),
    /// Each walk that it found repeats a link, though another might not.
    Tangled,
    None,
}

/// A vertex that a walk has left short, and how.
#[derive(Clone, Copy)]
struct Reached {
    vertex: Vertex,
    /// The place of the one before it in the queue.
    from: usize,
    taken: LinkId,
    given_up: LinkId,
}

/// The chosen links at a vertex, each with its other end.
#[derive(Clone, Copy, Default)]
struct Pair {
    links: [(LinkId, Vertex); 2],
    count: u8,
}

/// It always holds the links that `paths` has taken, and never one that it has dropped.
pub(super) struct Cover<'a> {
    paths: &'a Paths<'a>,
    chosen: Vec<bool>,
    pairs: Vec<Pair>,
    queue: Vec<Reached>,
    queued: Vec<bool>,
}

impl<'a> Cover<'a> {
    /// Chooses greedily, serving the vertices with the fewest links first.
    pub(super) fn new(
        paths: &'a Paths,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Self, Interrupted> {
        let model = paths.model();
        let mut cover = Self {
            paths,
            chosen: vec![false; model.links.len()],
            pairs: vec![Pair::default(); model.vertex_count],
            queue: Vec::new(),
            queued: vec![false; model.vertex_count],
        };
        let links = (0..model.links.len()).map(LinkId::new);
        links.filter(|&link| paths.status(link) == Status::Taken).for_each(|link| cover.add(link));
        let mut vertices: Vec<_> = model.vertices().collect();
        vertices.sort_by_key(|&vertex| paths.open_count(vertex));
        for vertex in vertices {
            meter.spend(model.adjacency.at(vertex).len())?;
            while cover.is_short(vertex) {
                let willing = cover.spare_links(vertex).filter(|&(_, other)| cover.is_short(other));
                let best = willing.min_by_key(|&(link, other)| {
                    (model.links[link].is_one_way(), paths.open_count(other), rng.u8(..))
                });
                let Some((link, _)) = best else { break };
                cover.add(link);
            }
        }
        Ok(cover)
    }

    /// Gives every vertex two links. Returns one that is still short if the `deadline` comes first.
    pub(super) fn complete(
        &mut self,
        deadline: usize,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Vertex>, Verdict> {
        let mut short: Vec<_> =
            self.paths.model().vertices().filter(|&v| self.is_short(v)).collect();
        while let Some(&vertex) = short.last() {
            if !self.is_short(vertex) {
                short.pop();
            } else if meter.steps() > deadline {
                return Ok(Some(vertex));
            } else {
                match self.find_trail(vertex, |_, _, _| true, rng, meter)? {
                    Lead::Trail(trail) => self.flip(&trail),
                    Lead::Tangled => short.extend(self.pass_on_shortage(vertex, rng)),
                    Lead::None => return Err(Verdict::Impossible),
                }
            }
        }
        Ok(None)
    }

    /// Takes one random step of a trail, and returns the vertex that is short instead.
    fn pass_on_shortage(&mut self, vertex: Vertex, rng: &mut Rng) -> Option<Vertex> {
        let (taken, next) = self.spare_links(vertex).min_by_key(|_| rng.u32(..))?;
        let (given_up, short) = self.loose_links(next).min_by_key(|_| rng.u32(..))?;
        self.flip(&[taken, given_up]);
        Some(short)
    }

    #[inline]
    pub(super) fn links_at(&self, vertex: Vertex) -> &[(LinkId, Vertex)] {
        &self.pairs[vertex].links[..self.pairs[vertex].count.into()]
    }

    /// The chosen links at `vertex` that may be given up.
    #[inline]
    pub(super) fn loose_links(&self, vertex: Vertex) -> impl Iterator<Item = (LinkId, Vertex)> {
        let links = self.links_at(vertex).iter().copied();
        links.filter(|&(link, _)| self.paths.status(link) == Status::Open)
    }

    /// The links at `vertex` that may be chosen and are not.
    #[inline]
    fn spare_links(&self, vertex: Vertex) -> impl Iterator<Item = (LinkId, Vertex)> {
        self.paths.live_links(vertex).filter(|&(link, _)| !self.chosen[link])
    }

    pub(super) fn is_chosen(&self, link: LinkId) -> bool {
        self.chosen[link]
    }

    #[inline]
    fn is_short(&self, vertex: Vertex) -> bool {
        self.pairs[vertex].count < 2
    }

    /// Gives up those of `links` that are chosen, and chooses the others.
    pub(super) fn flip(&mut self, links: &[LinkId]) {
        let (old, new): (Vec<_>, Vec<_>) = links.iter().partition(|&&link| self.chosen[link]);
        old.into_iter().for_each(|link| self.remove(link));
        new.into_iter().for_each(|link| self.add(link));
    }

    fn add(&mut self, link: LinkId) {
        self.chosen[link] = true;
        let [a, b] = self.paths.model().links[link].ends;
        for (vertex, other) in [(a, b), (b, a)] {
            let pair = &mut self.pairs[vertex];
            pair.links[usize::from(pair.count)] = (link, other);
            pair.count += 1;
        }
    }

    fn remove(&mut self, link: LinkId) {
        self.chosen[link] = false;
        for vertex in self.paths.model().links[link].ends {
            let pair = &mut self.pairs[vertex];
            if pair.links[0].0 == link {
                pair.links.swap(0, 1);
            }
            pair.count -= 1;
        }
    }

    /// Searches breadth-first for a trail from the short vertex `source` to a short vertex. Each
    /// link that it takes has to pass `may_take`, with the vertices before and after it.
    pub(super) fn find_trail(
        &mut self,
        source: Vertex,
        may_take: impl Fn(Vertex, LinkId, Vertex) -> bool,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Lead, Interrupted> {
        let (taken, given_up) = Default::default();
        self.queue.push(Reached { vertex: source, from: 0, taken, given_up });
        self.queued[source] = true;
        let (mut lead, mut place) = (Lead::None, 0);
        'search: while let Some(&Reached { vertex, .. }) = self.queue.get(place) {
            let row = self.paths.model().adjacency.at(vertex);
            meter.spend(row.len())?;
            let (earlier, later) = row.split_at(rng.usize(..row.len()));
            for &(taken, next) in later.iter().chain(earlier) {
                let spare = !self.chosen[taken] && self.paths.status(taken) == Status::Open;
                if !spare || !may_take(vertex, taken, next) {
                    continue;
                }
                if self.is_short(next) {
                    lead = self.trace(place, taken, next, meter)?;
                    if matches!(lead, Lead::Trail(_)) {
                        break 'search;
                    }
                }
                self.enqueue_beyond(place, taken, next);
            }
            place += 1;
        }
        for reached in self.queue.drain(..) {
            self.queued[reached.vertex] = false;
        }
        Ok(lead)
    }

    #[inline]
    fn enqueue_beyond(&mut self, from: usize, taken: LinkId, next: Vertex) {
        let Pair { links, count } = self.pairs[next];
        for &(given_up, vertex) in &links[..count.into()] {
            if !self.queued[vertex] && self.paths.status(given_up) == Status::Open {
                self.queued[vertex] = true;
                self.queue.push(Reached { vertex, from, taken, given_up });
            }
        }
    }

    /// The walk to the vertex at `place` in the queue, and on by the link `last` to `end`.
    fn trace(
        &self,
        mut place: usize,
        last: LinkId,
        end: Vertex,
        meter: &mut Meter,
    ) -> Result<Lead, Interrupted> {
        if end == self.queue[0].vertex && self.pairs[end].count > 0 {
            return Ok(Lead::Tangled);
        }
        let mut links = vec![last];
        while place != 0 {
            let Reached { from, taken, given_up, .. } = self.queue[place];
            links.extend([given_up, taken]);
            place = from;
        }
        meter.spend(links.len())?;
        links.sort_unstable();
        let repeats = links.windows(2).any(|pair| pair[0] == pair[1]);
        Ok(if repeats { Lead::Tangled } else { Lead::Trail(links) })
    }
}
