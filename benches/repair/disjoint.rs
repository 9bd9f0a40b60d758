//! Disjoint paths under closures, against computing the flow and its cuts again on flat arrays.

use fastrand::Rng;
use unprune::{Constraint, EdgeId, Graph, Handle, NodeId, Presence, Store};

use crate::Outcome;
use crate::measure::{Times, timed};
use crate::subject::Subject;

const PAIRS: usize = 3;
const STEPS: usize = 300;

/// Closures that stay at once. Beyond that, a step reopens a random one.
const LIVE: usize = 100;

/// A network of unit arcs. Arc `2i` is real, and `2i + 1` is its reverse.
struct Flat {
    starts: Vec<u32>,
    /// The arcs that leave each vertex, with their heads.
    arcs: Vec<(u32, u32)>,
    heads: Vec<u32>,
    /// The edge of each real arc, unless it is the way through a node.
    edges: Vec<Option<EdgeId>>,
    /// How far a node's exit is numbered above its entry.
    exit: usize,
}

/// The edges that carry the flow, and those of them that lie in a minimum cut.
struct Flow {
    used: Vec<EdgeId>,
    forced: Vec<EdgeId>,
}

impl Flat {
    fn new(graph: &Graph, splits_nodes: bool) -> Self {
        let exit = if splits_nodes { graph.node_count() } else { 0 };
        let (mut heads, mut edges) = (Vec::new(), Vec::new());
        for node in graph.nodes() {
            let through = splits_nodes.then_some((node.index(), node.index() + exit, None));
            let along =
                graph.out_edges(node).map(|(it, to)| (node.index() + exit, to.index(), Some(it)));
            for (tail, head, edge) in along.chain(through) {
                heads.extend([head as u32, tail as u32]);
                edges.push(edge);
            }
        }
        let mut arcs: Vec<_> = (0..).zip(heads.iter().copied()).collect();
        let tail = |&(arc, _): &(u32, u32)| heads[arc as usize ^ 1] as usize;
        arcs.sort_by_key(tail);
        let start = |vertex| arcs.partition_point(|arc| tail(arc) < vertex) as u32;
        let starts = (0..=graph.node_count() + exit).map(start).collect();
        Self { starts, arcs, heads, edges, exit }
    }

    fn row(&self, vertex: usize) -> &[(u32, u32)] {
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// A breadth-first search for each path, and the strong components of what is left.
    fn solve(&self, count: usize, (from, to): (NodeId, NodeId), closed: &[bool]) -> Option<Flow> {
        let is_open = |edge: &Option<EdgeId>| edge.is_none_or(|edge| !closed[edge.index()]);
        let mut is_free: Vec<_> = self.edges.iter().flat_map(|it| [is_open(it), false]).collect();
        let (source, sink) = (from.index() + self.exit, to.index());
        for _ in 0..count {
            let (mut came_by, mut queue) = (vec![u32::MAX; self.starts.len()], vec![source as u32]);
            let mut next = 0;
            while came_by[sink] == u32::MAX {
                for &(arc, head) in self.row(*queue.get(next)? as usize) {
                    if is_free[arc as usize] && came_by[head as usize] == u32::MAX {
                        came_by[head as usize] = arc;
                        queue.push(head);
                    }
                }
                next += 1;
            }
            let mut at = sink;
            while at != source {
                let arc = came_by[at] as usize;
                is_free.swap(arc, arc ^ 1);
                at = self.heads[arc ^ 1] as usize;
            }
        }
        let components = self.components(&is_free, sink);
        let side = |arc: usize| components[self.heads[arc] as usize];
        let carrying: Vec<_> = (0..self.edges.len()).filter(|it| is_free[2 * it + 1]).collect();
        let in_a_cut = carrying.iter().filter(|&it| side(2 * it) != side(2 * it + 1));
        let forced = in_a_cut.filter_map(|&it| self.edges[it]).collect();
        Some(Flow { used: carrying.iter().filter_map(|&it| self.edges[it]).collect(), forced })
    }

    /// Gabow's path-based method, from a root that reaches all of the paths. Components are
    /// numbered above all places on its stack.
    fn components(&self, is_free: &[bool], root: usize) -> Vec<u32> {
        let (mut numbers, mut last) = (vec![0; self.starts.len()], self.starts.len() as u32);
        let (mut stack, mut boundaries) = (vec![root], vec![1]);
        let mut path = vec![(root, self.row(root).iter())];
        numbers[root] = 1;
        while let Some((vertex, unread)) = path.last_mut() {
            if let Some(&(_, head)) = unread.find(|(arc, _)| is_free[*arc as usize]) {
                let head = head as usize;
                if numbers[head] == 0 {
                    stack.push(head);
                    numbers[head] = stack.len() as u32;
                    boundaries.push(numbers[head]);
                    path.push((head, self.row(head).iter()));
                }
                while boundaries.pop_if(|top| *top > numbers[head]).is_some() {}
            } else {
                if let Some(first) = boundaries.pop_if(|top| *top == numbers[*vertex]) {
                    last += 1;
                    stack.drain(first as usize - 1..).for_each(|member| numbers[member] = last);
                }
                path.pop();
            }
        }
        numbers
    }
}

/// For each kind of demand, the longest three of forty random pairs that can meet it.
pub fn closures(subject: &Subject) -> Outcome {
    let graph = &subject.graph;
    for (count, splits_nodes) in [(2, false), (2, true), (3, false), (3, true)] {
        let (flat, none) = (Flat::new(graph, splits_nodes), vec![false; graph.edge_count()]);
        let pairs = subject.reached.chunks_exact(2).map(|pair| (pair[0], pair[1]));
        let roomy =
            |&(from, to): &_| graph.out_edges(from).len().min(graph.in_edges(to).len()) >= count;
        let with_length = |ends| Some((flat.solve(count, ends, &none)?.used.len(), ends));
        let mut pairs: Vec<_> = pairs.filter(roomy).take(40).filter_map(with_length).collect();
        pairs.sort_unstable();
        let mut tally = Tally::default();
        for &(_, ends) in pairs.iter().rev().take(PAIRS) {
            tally.run(graph, &flat, count, ends)?;
        }
        let kind = if splits_nodes { "nodes" } else { "edges" };
        println!("disjoint {kind} {count}, between {} pairs:", pairs.len().min(PAIRS));
        tally.print();
    }
    Ok(())
}

#[derive(Default)]
struct Tally {
    again: Times,
    posts: Times,
    off: Times,
    on: Times,
    /// The closures of either kind that made the store search, as all on its own flow do.
    searched: Times,
    reopen: Times,
    conflicts: usize,
}

impl Tally {
    /// Every other closure is on the flow of the baseline, which is solved again after every tenth
    /// step and has to agree with the store. Both take shortest paths, but may break ties apart.
    fn run(&mut self, graph: &Graph, flat: &Flat, count: usize, ends: (NodeId, NodeId)) -> Outcome {
        let (mut store, mut rng) = (Store::new(graph.clone()), Rng::with_seed(1));
        let demand =
            if flat.exit > 0 { Constraint::disjoint_nodes } else { Constraint::disjoint_edges };
        let (result, time) = timed(|| store.post(demand(count, ends.0, ends.1)));
        result?;
        self.posts.0.push(time);
        let (mut closed, mut used) = (vec![false; graph.edge_count()], Vec::new());
        let mut live: Vec<(Handle, EdgeId)> = Vec::new();
        for step in 0..STEPS {
            if step % 10 == 0 {
                let (flow, time) = timed(|| flat.solve(count, ends, &closed));
                self.again.0.push(time);
                let mut flow = flow.ok_or("the store missed a conflict")?;
                flow.forced.sort_unstable();
                if !store.domains()?.edges(Presence::In).eq(flow.forced) {
                    return Err("the store and the baseline force different edges".into());
                }
                used = flow.used;
            }
            let (edge, times) = match step % 2 {
                0 => (used[rng.usize(..used.len())], &mut self.on),
                _ => (EdgeId::new(rng.usize(..graph.edge_count())), &mut self.off),
            };
            if std::mem::replace(&mut closed[edge.index()], true) {
                continue;
            }
            let visits = store.stats().nodes_visited;
            let (handle, time) = timed(|| store.post(Constraint::forbid_edge(edge)));
            times.0.push(time);
            self.searched.0.extend((store.stats().nodes_visited > visits).then_some(time));
            live.push((handle?, edge));
            self.conflicts += usize::from(!store.is_consistent());
            let place =
                if store.is_consistent() { rng.usize(..live.len()) } else { live.len() - 1 };
            if live.len() > LIVE || !store.is_consistent() {
                let (handle, edge) = live.swap_remove(place);
                let (result, time) = timed(|| store.retract(handle));
                result?;
                self.reopen.0.push(time);
                closed[edge.index()] = false;
            }
        }
        Ok(())
    }

    fn print(&self) {
        self.again.print("again");
        self.posts.print("post");
        for (name, times) in [
            ("off flow", &self.off),
            ("on flow", &self.on),
            ("searched", &self.searched),
            ("reopen", &self.reopen),
        ] {
            times.print(name);
            let (steps, ratio) = (times.0.len(), self.again.median() / times.mean());
            println!("         {steps} steps, {ratio:.0} times faster in the mean");
        }
        println!("{} closures were conflicts", self.conflicts);
    }
}
