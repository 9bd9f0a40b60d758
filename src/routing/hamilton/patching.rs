//! Merging the cycles of a [`Cover`] into one, by local search.
//!
//! A *patch* gives up a link of one cycle, and repairs its ends by an alternating trail that leads
//! off that cycle. If all the links that it gives up lie on different cycles, it merges them.
//! Otherwise it may split some too, and only counting the cycles again tells whether it helped.

use fastrand::Rng;

use super::cover::{Cover, Lead, Trail};
use super::model::Model;
use super::paths::{Paths, Verdict};
use crate::distances::Interrupted;
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::Meter;

/// One in this many patches that make things worse is kept, to get out of a local optimum.
const ODDS_OF_WORSENING: u8 = 16;

/// Tries for about `effort` steps. Without a verdict, it returns a vertex where it was stuck.
pub(super) fn run(
    paths: &Paths,
    effort: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Vertex, Verdict> {
    let (model, deadline) = (paths.model(), meter.steps().saturating_add(effort));
    let mut cover = Cover::new(paths, rng, meter)?;
    if let Some(short) = cover.complete(deadline, rng, meter)? {
        return Ok(short);
    }
    let mut cycles = Cycles::new(model, &cover, meter)?;
    let mut counted_at = meter.steps();
    while cycles.flaws() > 0 {
        if meter.steps() > deadline {
            return Ok(cycles.on_the_smallest());
        }
        let Some(patch) = find_patch(model, &mut cover, &cycles, rng, meter)? else { continue };
        if let Some(merged) = cycles.merged_by(&patch, model, &cover) {
            cover.flip(&patch);
            cycles.merge(&merged);
            if cycles.count == 1 {
                cycles = Cycles::new(model, &cover, meter)?;
            }
        } else if meter.steps() - counted_at >= model.vertex_count / 4 || cycles.count <= 4 {
            // Waiting like this keeps counting from taking most of the time while merges are easy.
            cover.flip(&patch);
            let patched = Cycles::new(model, &cover, meter)?;
            if patched.flaws() <= cycles.flaws() || rng.u8(..ODDS_OF_WORSENING) == 0 {
                cycles = patched;
            } else {
                cover.flip(&patch);
            }
            counted_at = meter.steps();
        }
    }
    let links = (0..model.links.len()).map(LinkId::new);
    Err(Verdict::Found(links.filter(|&link| cover.is_chosen(link)).collect()))
}

/// A patch at a random flaw. It leaves the cover as it was.
fn find_patch(
    model: &Model,
    cover: &mut Cover,
    cycles: &Cycles,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Option<Trail>, Interrupted> {
    meter.spend(1)?;
    let Some(vertex) = cycles.pick_vertex(rng) else { return Ok(None) };
    let Some((given_up, _)) = cover.loose_links(vertex).min_by_key(|_| rng.u8(..)) else {
        return Ok(None);
    };
    // A later patch may turn a one-way link against the others, so most patches do without them.
    let two_way_only = model.is_mostly_two_way && rng.u8(..8) != 0;
    let may_take = |from: Vertex, link: LinkId, to: Vertex| {
        let leads_off = || cycles.count == 1 || cycles.ids[to] != cycles.ids[from];
        link != given_up
            && (from != vertex || leads_off())
            && !(two_way_only && model.links[link].is_one_way())
    };
    cover.flip(&[given_up]);
    let lead = cover.find_trail(vertex, may_take, rng, meter)?;
    cover.flip(&[given_up]);
    let Lead::Trail(mut patch) = lead else { return Ok(None) };
    patch.push(given_up);
    Ok(Some(patch))
}

/// The cycles of a complete cover.
struct Cycles {
    /// Each vertex's place in `members`.
    ids: Vec<u32>,
    /// A cycle that was merged into another has none.
    members: Vec<Vec<Vertex>>,
    count: usize,
    /// An end of each one-way link that goes against most of those on its cycle. Merges leave this
    /// as it was.
    against: Vec<Vertex>,
}

impl Cycles {
    fn new(model: &Model, cover: &Cover, meter: &mut Meter) -> Result<Self, Interrupted> {
        const UNSEEN: u32 = u32::MAX;
        let mut ids = vec![UNSEEN; model.vertex_count];
        let (mut members, mut against) = (Vec::new(), Vec::new());
        for mut vertex in model.vertices() {
            if ids[vertex] != UNSEEN {
                continue;
            }
            let (mut cycle, mut barred) = (Vec::new(), [Vec::new(), Vec::new()]);
            let mut previous = cover.links_at(vertex)[0].1;
            while ids[vertex] == UNSEEN {
                ids[vertex] = members.len() as u32;
                cycle.push(vertex);
                let links = cover.links_at(vertex);
                let (link, next) = links[usize::from(links[0].1 == previous)];
                if model.links[link].is_one_way() {
                    barred[usize::from(model.links[link].leads_from(vertex))].push(vertex);
                }
                (previous, vertex) = (vertex, next);
            }
            meter.spend(cycle.len())?;
            against.extend(&barred[usize::from(barred[1].len() < barred[0].len())]);
            members.push(cycle);
        }
        Ok(Self { ids, count: members.len(), members, against })
    }

    /// Zero for a solution.
    fn flaws(&self) -> usize {
        self.count - 1 + self.against.len()
    }

    /// Cycles are picked evenly, so the vertices of small ones get the most attention.
    fn pick_vertex(&self, rng: &mut Rng) -> Option<Vertex> {
        let cycle = &self.members[rng.usize(..self.members.len())];
        let among = if self.count == 1 && rng.bool() { &self.against } else { cycle };
        rng.choice(among).copied()
    }

    fn on_the_smallest(&self) -> Vertex {
        let cycles = self.members.iter().filter(|cycle| !cycle.is_empty());
        cycles.min_by_key(|cycle| cycle.len()).map_or(Vertex::new(0), |cycle| cycle[0])
    }

    /// The cycles that `patch` would open, largest first, if it opens none of them twice.
    fn merged_by(&self, patch: &[LinkId], model: &Model, cover: &Cover) -> Option<Vec<usize>> {
        let given_up = patch.iter().filter(|&&link| cover.is_chosen(link));
        let mut opened: Vec<_> =
            given_up.map(|&link| self.ids[model.links[link].ends[0]] as usize).collect();
        opened.sort_unstable_by_key(|&id| (std::cmp::Reverse(self.members[id].len()), id));
        opened.windows(2).all(|pair| pair[0] != pair[1]).then_some(opened)
    }

    /// Moves the members of the other cycles into the first.
    fn merge(&mut self, cycles: &[usize]) {
        for &other in &cycles[1..] {
            let moved = std::mem::take(&mut self.members[other]);
            moved.iter().for_each(|&vertex| self.ids[vertex] = cycles[0] as u32);
            self.members[cycles[0]].extend(moved);
            self.count -= 1;
        }
    }
}
