//! Every pruning rule, applied to the whole graph until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use super::pruning::{Pruning, put};
use super::walks::Walk;
use super::{connectivity, disjoint, totals};
use crate::constraints::Rule;
use crate::graph::Direction::{self, Backward, Forward};
use crate::graph::{Graph, NodeId};
use crate::kernel::Presence::{self, In, Open, Out};
use crate::kernel::{Conflict, Constraint};

/// A root, and a node that paths from it may not pass.
type Origin = (NodeId, Option<NodeId>);

#[derive(Clone, PartialEq)]
struct Knowledge {
    pruning: Pruning,
    /// Pairs of which the first is known to reach the second.
    reaching: BTreeSet<(NodeId, NodeId)>,
    /// What is reached from each origin that some constraint keeps from reaching something.
    reached: BTreeMap<Origin, Vec<Presence>>,
}

/// The rules of one constraint, applied once.
pub(super) type Prune = Box<dyn Fn(&Graph, &mut Pruning) -> Result<(), Conflict>>;

/// The rules of a constraint that is no [`Rule`], if the oracle has any.
fn rules_of(constraint: &Constraint) -> Option<Prune> {
    connectivity::rules_of(constraint).or_else(|| disjoint::rules_of(constraint))
}

/// Whether the oracle has rules for a constraint.
pub(super) fn knows(constraint: &Constraint) -> bool {
    constraint.definition::<Rule>().is_some() || rules_of(constraint).is_some()
}

pub(super) fn fixpoint(graph: &Graph, constraints: &[&Constraint]) -> Result<Pruning, Conflict> {
    let rules: &Vec<&Rule> = &constraints.iter().filter_map(|it| it.definition()).collect();
    let others: Vec<_> = constraints.iter().filter_map(|it| rules_of(it)).collect();
    let mut known = Knowledge {
        pruning: Pruning::open(graph),
        reaching: BTreeSet::new(),
        reached: BTreeMap::new(),
    };
    let mut demands = BTreeMap::<NodeId, Vec<NodeId>>::new();
    for rule in rules {
        known.state(graph, rule)?;
        demanded(rule).into_iter().for_each(|(from, to)| demands.entry(from).or_default().push(to));
    }
    loop {
        let before = known.clone();
        known.agree_on_the_path(graph, rules)?;
        known.agree_with_ends(graph)?;
        for (&root, targets) in &demands {
            known.force_cuts(&Walk::new(graph, &known.pruning, root, Forward), Forward, targets)?;
        }
        for rule in rules {
            if let Some((start, goal)) = route_ends(rule) {
                known.keep_to_route(graph, start, goal, matches!(rule, Rule::Cycle(_)))?;
            }
            if let Some(limit) = rule.total_limit() {
                totals::keep_within_bounds(graph, &mut known.pruning, limit)?;
                for &route in rules {
                    totals::exclude_detours(graph, &mut known.pruning, limit, route)?;
                }
            }
        }
        others.iter().try_for_each(|prune| prune(graph, &mut known.pruning))?;
        for origin in before.reached.keys() {
            known.bound_reach(graph, *origin)?;
        }
        if known == before {
            return Ok(known.pruning);
        }
    }
}

fn demanded(rule: &Rule) -> Vec<(NodeId, NodeId)> {
    match *rule {
        Rule::Reach(from, to) | Rule::Before(from, to) => vec![(from, to)],
        Rule::Via(from, through, to) => vec![(from, to), (from, through), (through, to)],
        _ => Vec::new(),
    }
}

fn route_ends(rule: &Rule) -> Option<(NodeId, NodeId)> {
    match *rule {
        Rule::Path(start, goal) => Some((start, goal)),
        Rule::Cycle(through) => Some((through, through)),
        _ => None,
    }
}

impl Knowledge {
    /// What a constraint says outright.
    fn state(&mut self, graph: &Graph, rule: &Rule) -> Result<(), Conflict> {
        let pruning = &mut self.pruning;
        let mut deny = |origin, node: NodeId| {
            put(
                &mut self.reached.entry(origin).or_insert_with(|| vec![Open; graph.node_count()])
                    [node.index()],
                Out,
            )
        };
        match *rule {
            Rule::RequireNodes(ref nodes) => {
                nodes.iter().try_for_each(|&node| pruning.put_node(node, In))
            }
            Rule::ForbidNodes(ref nodes) => {
                nodes.iter().try_for_each(|&node| pruning.put_node(node, Out))
            }
            Rule::RequireAll => graph.nodes().try_for_each(|node| pruning.put_node(node, In)),
            Rule::RequireEdge(edge) => pruning.put_edge(edge, In),
            Rule::ForbidEdge(edge) => pruning.put_edge(edge, Out),
            Rule::ForbidEdges(tail, head) => {
                graph.edges_between(tail, head).try_for_each(|edge| pruning.put_edge(edge, Out))
            }
            Rule::ForbidLink(a, b) => graph
                .edges_between(a, b)
                .chain(graph.edges_between(b, a))
                .try_for_each(|edge| pruning.put_edge(edge, Out)),
            Rule::Source(node) | Rule::Cycle(node) => pruning.put_node(node, In),
            Rule::Path(start, goal) => pruning.put_node(start, In).and(pruning.put_node(goal, In)),
            Rule::Unreach(from, to) | Rule::Before(to, from) => deny((from, None), to),
            Rule::Via(from, through, to) if through != from && through != to => {
                deny((from, Some(through)), to)
            }
            Rule::Via(..) | Rule::Reach(..) | Rule::Budget(_) | Rule::Total(_) => Ok(()),
        }
    }

    /// All paths have the same ends. If two go opposite ways, no edge of G is one-way, and
    /// whatever reaches a node is reached by it.
    fn agree_on_the_path(&mut self, graph: &Graph, rules: &[&Rule]) -> Result<(), Conflict> {
        let paths = rules.iter().filter(|rule| matches!(rule, Rule::Path(..)));
        match Vec::from_iter(paths.filter_map(|rule| route_ends(rule)).collect::<BTreeSet<_>>())[..]
        {
            [] | [_] => Ok(()),
            [(start, goal), other] if other == (goal, start) => {
                self.reaching
                    .extend(Vec::from_iter(self.reaching.iter().map(|&(from, to)| (to, from))));
                let mut one_way = graph.edges().filter(|edge| !edge.is_two_way);
                one_way.try_for_each(|edge| self.pruning.put_edge(edge.id, Out))
            }
            _ => Err(Conflict),
        }
    }

    fn agree_with_ends(&mut self, graph: &Graph) -> Result<(), Conflict> {
        for edge in graph.edges() {
            for end in [edge.tail, edge.head] {
                if self.pruning.edge(edge.id) == In {
                    self.pruning.put_node(end, In)?;
                }
                if self.pruning.node(end) == Out {
                    self.pruning.put_edge(edge.id, Out)?;
                }
            }
        }
        Ok(())
    }

    /// What is on every path to a target is in, and each such node reaches the next. Gives those nodes.
    fn force_cuts(
        &mut self,
        walk: &Walk,
        direction: Direction,
        targets: &[NodeId],
    ) -> Result<BTreeSet<NodeId>, Conflict> {
        let mut forced = BTreeSet::new();
        for &target in targets.iter().rev() {
            // The cuts of a cut node are among those found with it.
            if !forced.contains(&target) {
                let cuts = walk.cuts(target).ok_or(Conflict)?;
                cuts.nodes.iter().try_for_each(|&node| self.pruning.put_node(node, In))?;
                cuts.edges.iter().try_for_each(|&edge| self.pruning.put_edge(edge, In))?;
                self.reaching
                    .extend(cuts.nodes.windows(2).map(|pair| direction.orient(pair[0], pair[1])));
                forced.extend(cuts.nodes);
            }
        }
        Ok(forced)
    }

    fn keep_to_route(
        &mut self,
        graph: &Graph,
        start: NodeId,
        goal: NodeId,
        is_cycle: bool,
    ) -> Result<(), Conflict> {
        let mut back_edges = Vec::new();
        for (root, direction) in [(start, Forward), (goal, Backward)] {
            let walk = Walk::new(graph, &self.pruning, root, direction);
            let chosen: Vec<_> =
                graph.nodes().filter(|&node| self.pruning.node(node) == In).collect();
            self.force_cuts(&walk, direction, &chosen)?;
            let back = walk.back_edges().into_iter().filter(|&(_, far)| !(is_cycle && far == root));
            back_edges.push(BTreeSet::from_iter(back));
            let mut unreached = graph.nodes().filter(|&node| !walk.reaches(node));
            unreached.try_for_each(|node| self.pruning.put_node(node, Out))?;
        }
        // A two-way edge is out if the same end cuts the other off from both the start and the goal.
        for back @ &(edge, _) in back_edges.iter().flatten() {
            if !graph.is_two_way(edge) || back_edges.iter().all(|found| found.contains(back)) {
                self.pruning.put_edge(edge, Out)?;
            }
        }
        let is_end = |node| !is_cycle && (node == start || node == goal);
        connectivity::keep_degrees_within(graph, &mut self.pruning, |node| {
            2 - usize::from(is_end(node))
        })?;
        if is_cycle { connectivity::ask_two_edges(graph, &mut self.pruning) } else { Ok(()) }
    }

    /// Both bounds of what is reached from `origin`, and the edges that would break them.
    fn bound_reach(&mut self, graph: &Graph, origin: Origin) -> Result<(), Conflict> {
        let ((root, avoided), mut reached) = (origin, self.reached[&origin].clone());
        match (self.pruning.node(root), reached[root.index()]) {
            (Open, Open) => {}
            (Open, presence) => self.pruning.put_node(root, presence)?,
            (presence, _) => put(&mut reached[root.index()], presence)?,
        }
        let arcs = || {
            let arcs =
                graph.edge_ids().flat_map(|edge| graph.arcs(edge).map(move |ends| (edge, ends)));
            arcs.filter(|&(_, (tail, head))| avoided != Some(tail) && avoided != Some(head))
        };
        let mut steps: Vec<_> = arcs()
            .filter(|&(edge, _)| self.pruning.edge(edge) == In)
            .map(|(_, ends)| ends)
            .collect();
        if avoided.is_none() {
            steps.extend(&self.reaching);
            self.bound_by_whole_graph(graph, root, &mut reached)?;
        }
        loop {
            let before = reached.clone();
            for &(from, to) in &steps {
                if reached[from.index()] == In {
                    put(&mut reached[to.index()], In)?;
                }
                if reached[to.index()] == Out {
                    put(&mut reached[from.index()], Out)?;
                }
            }
            if reached == before {
                break;
            }
        }
        for (edge, (tail, head)) in arcs() {
            if reached[tail.index()] == In && reached[head.index()] == Out {
                self.pruning.put_edge(edge, Out)?;
            }
        }
        self.reached.insert(origin, reached);
        Ok(())
    }

    /// The root reaches the cut nodes of what it reaches, and nothing that is beyond max(G) or
    /// beyond a root that reaches it.
    fn bound_by_whole_graph(
        &mut self,
        graph: &Graph,
        root: NodeId,
        reached: &mut [Presence],
    ) -> Result<(), Conflict> {
        let walk = Walk::new(graph, &self.pruning, root, Forward);
        let targets: Vec<_> = graph.nodes().filter(|node| reached[node.index()] == In).collect();
        for node in self.force_cuts(&walk, Forward, &targets)? {
            put(&mut reached[node.index()], In)?;
        }
        let ancestors = self
            .reached
            .iter()
            .filter(|((_, avoided), theirs)| avoided.is_none() && theirs[root.index()] == In);
        let ancestors: Vec<_> = ancestors.map(|(_, theirs)| theirs).collect();
        for node in graph.nodes() {
            if !walk.reaches(node) || ancestors.iter().any(|theirs| theirs[node.index()] == Out) {
                put(&mut reached[node.index()], Out)?;
            }
        }
        Ok(())
    }
}
