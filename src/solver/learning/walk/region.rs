//! The moves of a walk, which keep each region connected. A vertex joins with a short path to
//! the region, and leaves with the small pieces that hang from it.

use fastrand::Rng;

use crate::solver::Lit;
use crate::solver::learning::graphs::Network;
use crate::solver::learning::trail::Trail;

/// How many vertices a move may look at, to find a path or to measure a piece.
const HORIZON: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Barred,
    Outside,
    Inside,
    /// It is inside for good.
    Pinned,
}

#[derive(Clone, Debug)]
struct Region {
    network: Network,
    states: Vec<State>,
    size: usize,
    random: Rng,
    /// For each vertex, the number of the last search that came to it.
    visits: Vec<u64>,
    searches: u64,
    /// The vertices of the last search, each with the place of the one that it was found from.
    queue: Vec<(u32, usize)>,
}

#[derive(Clone, Debug)]
pub(super) struct Regions {
    regions: Vec<Region>,
    /// For each variable, its region and vertex.
    owners: Vec<Option<(u32, u32)>>,
}

impl Regions {
    /// Makes each region a small tree that joins its open vertices, and sets `values` to match.
    /// One that shares a variable with another, or has it twice, is left for learning to look after.
    pub(super) fn new<'a>(
        networks: impl Iterator<Item = &'a Network>,
        trail: &Trail,
        values: &mut [Lit],
        random: &mut Rng,
    ) -> Self {
        let mut all = Self { regions: Vec::new(), owners: vec![None; values.len()] };
        for network in networks {
            let free = || network.vertices().filter(|(_, vertex)| trail.is_unassigned(vertex.open));
            let index = all.regions.len() as u32;
            let mut claim = |place, lit: Lit| {
                *all.owners[lit.var().index()].get_or_insert((index, place)) == (index, place)
            };
            if !free().all(|(place, vertex)| claim(place, vertex.open)) {
                for (_, vertex) in free() {
                    all.owners[vertex.open.var().index()].take_if(|owner| owner.0 == index);
                }
                continue;
            }
            let region = Region::new(network, trail, random.fork());
            for (place, vertex) in free() {
                values[vertex.open.var().index()] =
                    if region.has(place) { vertex.open } else { !vertex.open };
            }
            all.regions.push(region);
        }
        all
    }

    /// Lists the literals that become true with `lit`, itself included. Says whether it can.
    pub(super) fn plan(&mut self, lit: Lit, flips: &mut Vec<Lit>, work: &mut u64) -> bool {
        flips.clear();
        let Some((region, vertex)) = self.owners[lit.var().index()] else {
            flips.push(lit);
            return true;
        };
        let region = &mut self.regions[region as usize];
        if region.has(vertex) {
            region.leave(vertex, flips, work)
        } else {
            region.join(vertex, flips, work)
        }
    }

    /// Takes in that a planned literal has become true.
    pub(super) fn set(&mut self, lit: Lit) {
        let Some((region, vertex)) = self.owners[lit.var().index()] else { return };
        let region = &mut self.regions[region as usize];
        (region.states[vertex as usize], region.size) = match region.has(vertex) {
            true => (State::Outside, region.size - 1),
            false => (State::Inside, region.size + 1),
        };
    }
}

impl Region {
    fn new(network: &Network, trail: &Trail, random: Rng) -> Self {
        let state = |lit| if trail.is_false(lit) { State::Barred } else { State::Outside };
        let states = network.vertices().map(|(_, vertex)| state(vertex.open)).collect();
        let (visits, queue) = (vec![0; network.len()], Vec::new());
        let mut region =
            Self { network: network.clone(), states, size: 0, random, visits, searches: 0, queue };
        let Some(root) = network.root(trail) else { return region };
        region.search(root, false, usize::MAX, |_, _| false);
        // A vertex comes after the one that it was found from, so this takes in whole paths.
        for &(vertex, parent) in region.queue.iter().rev() {
            if trail.is_true(network.vertex(vertex).open) {
                region.states[vertex as usize] = State::Pinned;
            }
            if region.states[vertex as usize] != State::Outside {
                region.size += 1;
                region.states[region.queue[parent].0 as usize] = State::Inside;
            }
        }
        region.states[root as usize] = State::Pinned;
        region
    }

    fn has(&self, vertex: u32) -> bool {
        matches!(self.states[vertex as usize], State::Inside | State::Pinned)
    }

    /// Searches outward, inside the region or outside it, until it has `most` vertices or is
    /// next to a goal. Gives the place in the queue of the vertex that is.
    fn search(
        &mut self,
        start: u32,
        is_inside: bool,
        most: usize,
        is_goal: impl Fn(&Self, u32) -> bool,
    ) -> Option<usize> {
        self.searches += 1;
        self.visits[start as usize] = self.searches;
        self.queue.clear();
        self.queue.push((start, 0));
        let mut place = 0;
        while place < self.queue.len() && self.queue.len() < most {
            // In strict order, paths on a grid would all run along one row and then one column.
            let drawn = self.random.usize(place..self.queue.len());
            self.queue.swap(place, drawn);
            for &next in self.network.successors(self.queue[place].0) {
                if is_goal(self, next) {
                    return Some(place);
                }
                if self.has(next) == is_inside
                    && self.states[next as usize] != State::Barred
                    && std::mem::replace(&mut self.visits[next as usize], self.searches)
                        != self.searches
                {
                    self.queue.push((next, place));
                }
            }
            place += 1;
        }
        None
    }

    fn join(&mut self, vertex: u32, flips: &mut Vec<Lit>, work: &mut u64) -> bool {
        let end = self.search(vertex, false, HORIZON, Self::has).or((self.size == 0).then_some(0));
        *work += 4 * self.queue.len() as u64;
        let path = std::iter::successors(end, |&place| (place > 0).then(|| self.queue[place].1));
        flips.extend(path.map(|place| self.network.vertex(self.queue[place].0).open));
        end.is_some()
    }

    /// A piece *stays* if it is large or pinned. The vertex can leave if those that stay are one.
    fn leave(&mut self, vertex: u32, flips: &mut Vec<Lit>, work: &mut u64) -> bool {
        flips.push(!self.network.vertex(vertex).open);
        self.states[vertex as usize] = State::Barred;
        let neighbours = Vec::from_iter(
            self.network.successors(vertex).iter().copied().filter(|&next| self.has(next)),
        );
        let (first_search, mut stays, mut can_leave) = (self.searches + 1, false, true);
        for (rank, &start) in neighbours.iter().enumerate() {
            if self.visits[start as usize] >= first_search || !stays && rank + 1 == neighbours.len()
            {
                continue;
            }
            // A piece that goes was searched to its end, so only one that stays can be met again.
            let is_met = |it: &Self, next: u32| {
                (first_search..it.searches).contains(&it.visits[next as usize])
            };
            let has_met = self.search(start, true, HORIZON, is_met).is_some();
            *work += 4 * self.queue.len() as u64;
            let piece = || self.queue.iter().map(|&(member, _)| member);
            if has_met {
                continue;
            }
            if self.queue.len() >= HORIZON.min(self.size / 2)
                || piece().any(|member| self.states[member as usize] == State::Pinned)
            {
                can_leave &= !std::mem::replace(&mut stays, true);
            } else {
                flips.extend(piece().map(|member| !self.network.vertex(member).open));
            }
        }
        self.states[vertex as usize] = State::Inside;
        can_leave
    }
}
