//! The cheapest few paths, against Yen's algorithm.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use fastrand::Rng;
use serde_json::json;
use unprune::{Comparison, Constraint, Cost, EdgeId, Graph, NodeId, Ranking, Store, Weight};

use crate::inputs::store_with;
use crate::{Result, TIME_LIMIT, median, timed};

const PAIRS: usize = 9;

pub fn run(graph: &Graph) -> Result {
    [10, 100].into_iter().try_for_each(|count| against_yen(graph, count))?;
    beside_other_constraints(graph, 10)
}

/// Pairs of different nodes with a path from the first to the second.
fn pairs(graph: &Graph) -> Result<Vec<(NodeId, NodeId)>> {
    let (mut yen, mut rng) = (Yen::new(graph)?, Rng::with_seed(5));
    let mut node = || rng.choice(graph.nodes());
    let drawn = (0..100 * PAIRS).map_while(|_| node().zip(node()));
    let joined =
        drawn.filter(|&(start, goal)| start != goal && !yen.costs(start, goal, 1).is_empty());
    Ok(joined.take(PAIRS).collect())
}

fn top(store: &Store, assumed: &[Constraint], count: usize) -> Result<Ranking> {
    let search = assumed.iter().cloned().fold(store.search(), |search, it| search.assuming(it));
    Ok(search.time_limit(TIME_LIMIT).top(count)?)
}

fn against_yen(graph: &Graph, count: usize) -> Result {
    let (mut yen, mut samples) = (Yen::new(graph)?, Vec::new());
    for (start, goal) in pairs(graph)? {
        let path = [Constraint::path(start, goal)];
        let (costs, by_yen) = timed(|| Ok(yen.costs(start, goal, count)))?;
        let (assumed, assuming) = timed(|| top(&Store::new(graph.clone()), &path, count))?;
        let (posted, posting) = timed(|| top(&store_with(graph, path)?, &[], count))?;
        for ranking in [assumed, posted] {
            if !ranking.solutions.iter().map(|path| path.cost()).eq(costs.iter().copied()) {
                return Err("the costs are not those of Yen's paths".into());
            }
        }
        samples.push([by_yen, assuming / by_yen, posting / by_yen]);
    }
    let column = |place: usize| samples.iter().map(move |row: &[f64; 3]| row[place]);
    let row = json!({
        "name": "top",
        "count": count,
        "yen_seconds": median(column(0)),
        "assumed_over_yen": median(column(1)),
        "worst_assumed_over_yen": column(1).reduce(f64::max),
        "posted_over_yen": median(column(2)),
        "worst_posted_over_yen": column(2).reduce(f64::max),
    });
    println!("{row}");
    Ok(())
}

/// Each side constraint rules out the shortest path, and is timed against `best` on the same store.
fn beside_other_constraints(graph: &Graph, count: usize) -> Result {
    let (mut graph, mut rng) = (graph.clone(), Rng::with_seed(6));
    let fuel = graph.add_attribute("fuel");
    for edge in 0..graph.edge_count() {
        graph.set_value(fuel, EdgeId::new(edge), rng.i64(1..100))?;
    }
    for side in ["fuel", "stop", "three stops", "not both"] {
        let (mut samples, mut incomplete) = (Vec::new(), 0);
        for (start, goal) in pairs(&graph)? {
            let mut store = store_with(&graph, [Constraint::path(start, goal)])?;
            let shortest = store.search().best()?.into_solution().ok_or("there is no path")?;
            let constraint = match side {
                "fuel" => {
                    let least = store.search().minimizing(fuel).best()?.value().unwrap_or(0);
                    let used = graph.values(fuel)?.sum([], shortest.edges().iter().copied());
                    Constraint::total(fuel, Comparison::AtMost, least.midpoint(used))
                }
                "not both" => {
                    let nodes = shortest.nodes();
                    let [one, other] = [1, 2].map(|third| nodes[nodes.len() * third / 3]);
                    Constraint::clause([
                        (store.node_var(one)?, false),
                        (store.node_var(other)?, false),
                    ])
                }
                _ => {
                    let open = store.domains()?.nodes(unprune::Presence::Open);
                    Constraint::require_nodes(
                        rng.choose_multiple(open, if side == "stop" { 1 } else { 3 }),
                    )
                }
            };
            store.post(constraint)?;
            let (_, best) = timed(|| Ok(store.search().time_limit(TIME_LIMIT).best()?))?;
            let (ranking, seconds) = timed(|| top(&store, &[], count))?;
            incomplete += usize::from(!ranking.complete);
            samples.push((best, seconds));
        }
        let row = json!({
            "name": "top",
            "count": count,
            "side": side,
            "incomplete": incomplete,
            "best_seconds": median(samples.iter().map(|it| it.0)),
            "seconds": median(samples.iter().map(|it| it.1)),
            "worst_seconds": samples.iter().map(|it| it.1).reduce(f64::max),
        });
        println!("{row}");
    }
    Ok(())
}

/// An edge in the direction of travel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    edge: EdgeId,
    to: usize,
    weight: Weight,
}

/// Yen's algorithm with Lawler's rule, which searches only from where a path left its parent. Its
/// Dijkstra has a binary heap, stops at the goal, and clears only what it touched.
struct Yen {
    rows: Vec<Vec<Step>>,
    distances: Vec<Weight>,
    /// The node before each, and the step from there.
    parents: Vec<Option<(usize, Step)>>,
}

impl Yen {
    fn new(graph: &Graph) -> Result<Self> {
        let step = |(edge, to): (EdgeId, NodeId)| {
            Ok(Step { edge, to: to.index(), weight: graph.edge(edge)?.weight })
        };
        let rows = graph.nodes().map(|node| graph.out_edges(node).map(step).collect());
        let (rows, size) = (rows.collect::<Result<_>>()?, graph.node_count());
        Ok(Self { rows, distances: vec![Weight::MAX; size], parents: vec![None; size] })
    }

    fn costs(&mut self, start: NodeId, goal: NodeId, count: usize) -> Vec<Cost> {
        let (start, goal) = (start.index(), goal.index());
        let cost = |path: &[Step]| path.iter().map(|step| Cost::from(step.weight)).sum::<Cost>();
        let first = self.shortest(&[start], &[], goal);
        let mut waiting = BTreeSet::from_iter(first.map(|path| (cost(&path), path, 0)));
        let mut found: Vec<Vec<Step>> = Vec::new();
        while let Some((_, path, left_at)) = waiting.pop_first() {
            found.push(path.clone());
            if found.len() == count {
                break;
            }
            let nodes = Vec::from_iter([start].into_iter().chain(path.iter().map(|step| step.to)));
            for place in left_at..path.len() {
                let alike = found.iter().filter(|other| other.starts_with(&path[..place]));
                let banned = Vec::from_iter(alike.map(|other| other[place].edge));
                if let Some(rest) = self.shortest(&nodes[..=place], &banned, goal) {
                    let other = [&path[..place], &rest].concat();
                    waiting.insert((cost(&other), other, place));
                }
            }
        }
        found.iter().map(|path| cost(path)).collect()
    }

    /// From the last of the `passed` nodes, by none of the others and by no `banned` edge.
    fn shortest(&mut self, passed: &[usize], banned: &[EdgeId], goal: usize) -> Option<Vec<Step>> {
        let (from, mut touched) = (*passed.last()?, passed.to_vec());
        passed.iter().for_each(|&node| self.distances[node] = 0);
        let mut heap = BinaryHeap::from([Reverse((0, from))]);
        while let Some(Reverse((distance, node))) = heap.pop().filter(|it| it.0.1 != goal) {
            if distance > self.distances[node] {
                continue;
            }
            for &step in &self.rows[node] {
                let further = distance.saturating_add(step.weight);
                if further < self.distances[step.to]
                    && (node != from || !banned.contains(&step.edge))
                {
                    (self.distances[step.to], self.parents[step.to]) =
                        (further, Some((node, step)));
                    heap.push(Reverse((further, step.to)));
                    touched.push(step.to);
                }
            }
        }
        let back = std::iter::successors(self.parents[goal], |&(node, _)| self.parents[node]);
        let mut path = Vec::from_iter(back.map(|(_, step)| step));
        path.reverse();
        for node in touched {
            (self.distances[node], self.parents[node]) = (Weight::MAX, None);
        }
        Some(path).filter(|path| !path.is_empty())
    }
}
