//! Statements about graphs, as clauses, rows and the solver's graph constraints.

use std::sync::Arc;

use super::encoding::{Encoder, Refusal};
use super::sums::LinearSum;
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{Allowed, Fact, Statement, Unshared};
use crate::solver::{Edge, GraphConstraint, Lit, Shape};

/// That each node, and each edge, is in G.
pub(super) struct GraphLits {
    pub(super) nodes: Vec<Lit>,
    pub(super) edges: Vec<Lit>,
}

/// For each node, the literals of the arcs that leave it and of those that enter it.
type Incidence = Vec<[Vec<Lit>; 2]>;

fn edge((tail, head): (NodeId, NodeId), lit: Lit) -> Edge {
    Edge { tail: tail.0, head: head.0, lit }
}

impl Encoder<'_> {
    /// The literals of G, which are made when they are first needed.
    pub(super) fn items(&mut self) -> &Arc<GraphLits> {
        let items = self.to.items.take().unwrap_or_else(|| {
            let (domains, graph) = (self.domains, self.domains.graph());
            let edges: Vec<_> = graph.edge_ids().map(|it| self.lit_for(domains.edge(it))).collect();
            let nodes: Vec<_> = graph.nodes().map(|it| self.lit_for(domains.node(it))).collect();
            for (edge, &lit) in graph.edge_ids().zip(&edges) {
                let ends: [NodeId; 2] = graph.ends(edge).into();
                ends.into_iter().for_each(|end| self.to.add_clause(lit, [nodes[end.index()]]));
            }
            Arc::new(GraphLits { nodes, edges })
        });
        self.to.items.insert(items)
    }

    fn nodes(&mut self) -> Vec<Lit> {
        self.items().nodes.clone()
    }

    /// The edges that can be in G.
    fn usable(&mut self) -> impl Iterator<Item = (EdgeId, Lit)> + use<> {
        let items = self.items().clone();
        let all = self.domains.graph().edge_ids().map(move |id| (id, items.edges[id.index()]));
        all.filter(|&(_, lit)| lit != Lit::FALSE)
    }

    fn edges(&mut self) -> Vec<Edge> {
        self.usable().map(|(id, lit)| edge(self.domains.graph().ends(id), lit)).collect()
    }

    fn arcs(&mut self) -> Vec<Edge> {
        let graph = self.domains.graph();
        self.usable().flat_map(|(id, lit)| graph.arcs(id).map(move |arc| edge(arc, lit))).collect()
    }

    fn add_graph(&mut self, guard: Lit, nodes: Vec<Lit>, edges: Vec<Edge>, shape: Shape) {
        self.to.size += nodes.len() + 2 * edges.len();
        self.to.solver.model_mut().add_graph(GraphConstraint { guard, nodes, edges, shape });
    }

    /// Gives the nodes of G, with these edges, a shape.
    fn shape(&mut self, edges: Vec<Edge>, shape: Shape) {
        let (guard, nodes) = (self.guard(), self.nodes());
        self.add_graph(guard, nodes, edges, shape);
    }

    pub(super) fn graph_statement(&mut self, statement: &Statement) -> Result<(), Refusal> {
        match *statement {
            Statement::Spanning => self.nodes().into_iter().for_each(|node| self.clause([node])),
            Statement::Reach(from, to) => {
                let guard = self.guard();
                self.reaches.push((from, to, guard));
            }
            Statement::Unreach { from, to, avoiding } => {
                let marks: Vec<_> =
                    self.domains.graph().nodes().map(|_| self.to.new_lit()).collect();
                self.spread(&marks, from, avoiding);
                self.clause([!marks[to.index()]]);
            }
            Statement::Reached(root, set) => {
                let nodes = self.domains.graph().nodes();
                let marks: Vec<_> = nodes.map(|node| self.element(set, node.0)).collect();
                self.spread(&marks, root, None);
                let (roots, terminals) = (vec![(root.0, Lit::TRUE)], (0..).zip(marks).collect());
                let arcs = self.arcs();
                self.shape(arcs, Shape::Reach { roots, terminals });
            }
            Statement::Path(from, to) => self.route(Some((from, to))),
            Statement::Cycle(through) => {
                let nodes = self.nodes();
                self.clause(
                    through.map_or(&nodes[..], |it| &nodes[it.index()..=it.index()]).to_vec(),
                );
                self.route(None);
            }
            Statement::Connected => {
                let edges = self.edges();
                self.shape(edges, Shape::Connected);
            }
            Statement::Tree => {
                let (nodes, edges) = (self.nodes(), self.edges());
                self.tree(nodes, edges);
            }
            Statement::Acyclic => self.acyclic(),
            Statement::Paths { count, from, to, unshared } => self.paths(count, from, to, unshared),
            Statement::Region(ref members) => self.region(members)?,
            _ => return Err(Refusal),
        }
        Ok(())
    }

    /// One constraint for each root, since its terminals can share their ways. A guard makes its
    /// node a terminal.
    pub(super) fn write_reaches(&mut self) -> Result<(), Refusal> {
        let mut reaches = std::mem::take(&mut self.reaches);
        reaches.sort_unstable();
        for group in reaches.chunk_by(|one, other| one.0 == other.0) {
            let (root, nodes, arcs) = (group[0].0, self.nodes(), self.arcs());
            for &(_, to, guard) in group {
                [root, to].iter().for_each(|end| self.to.add_clause(guard, [nodes[end.index()]]));
            }
            let terminals = group.iter().map(|&(_, to, guard)| (to.0, guard)).collect();
            let shape = Shape::Reach { roots: vec![(root.0, Lit::TRUE)], terminals };
            self.add_graph(Lit::TRUE, nodes, arcs, shape);
            self.poll()?;
        }
        Ok(())
    }

    /// Marks at least the nodes that `root` reaches without touching `avoided`.
    fn spread(&mut self, marks: &[Lit], root: NodeId, avoided: Option<NodeId>) {
        let has_root = self.items().nodes[root.index()];
        self.clause([!has_root, marks[root.index()]]);
        for Edge { tail, head, lit } in self.arcs() {
            if Some(NodeId(head)) != avoided && tail != head {
                self.clause([!marks[tail as usize], !lit, marks[head as usize]]);
            }
        }
    }

    /// G is a path between these ends, or else a cycle or nothing. A path is a cycle less one edge.
    fn route(&mut self, ends: Option<(NodeId, NodeId)>) {
        let (graph, closing) =
            (self.domains.graph(), ends.map(|(start, goal)| edge((goal, start), Lit::TRUE)));
        if self.usable().all(|(id, _)| graph.is_two_way(id)) {
            let edges = self.edges().into_iter().chain(closing).collect();
            return self.shape(edges, Shape::Cycle);
        }
        // A cycle of the arcs that the rows below count is one whose direction bounds can rely on.
        let (arcs, mut incidence) = self.orient(true);
        self.shape(arcs.into_iter().chain(closing).collect(), Shape::Cycle);
        if let Some((start, goal)) = ends {
            incidence[goal.index()][0].push(Lit::TRUE);
            incidence[start.index()][1].push(Lit::TRUE);
        }
        for (node, sides) in self.nodes().into_iter().zip(incidence) {
            for arcs in sides {
                self.guarded_row(LinearSum::count(arcs).plus(-1, [node]), Allowed::exactly(0));
            }
        }
    }

    /// Literals for taking each edge of G in at most one of its directions; with `takes_all`, in
    /// exactly one.
    fn orient(&mut self, takes_all: bool) -> (Vec<Edge>, Incidence) {
        let graph = self.domains.graph();
        let mut arcs = Vec::new();
        let mut incidence: Incidence = vec![Default::default(); graph.node_count()];
        for (id, lit) in self.usable() {
            let is_given = takes_all && graph.arcs(id).count() == 1;
            let mut taken = LinearSum::default().plus(-1, [lit]);
            for (tail, head) in graph.arcs(id) {
                let arc = if is_given { lit } else { self.to.new_lit() };
                incidence[tail.index()][0].push(arc);
                incidence[head.index()][1].push(arc);
                taken.terms.push((1, arc));
                arcs.push(edge((tail, head), arc));
            }
            self.row(Lit::TRUE, taken, Allowed::Between(takes_all.then_some(0), Some(0)));
        }
        (arcs, incidence)
    }

    fn tree(&mut self, nodes: Vec<Lit>, edges: Vec<Edge>) {
        let has_any = if nodes.contains(&Lit::TRUE) { Lit::TRUE } else { self.to.new_lit() };
        nodes.iter().for_each(|&node| self.to.add_clause(node, [has_any]));
        let surplus = LinearSum::count(edges.iter().map(|edge| edge.lit).chain([has_any]));
        self.guarded_row(surplus.plus(-1, nodes.iter().copied()), Allowed::exactly(0));
        let guard = self.guard();
        self.add_graph(guard, nodes, edges, Shape::Connected);
    }

    /// The two-way edges are a forest if each can lead from a node to its only parent, with no
    /// cycle. A way through a forest goes up and then down, so each node gets a copy for each part.
    fn acyclic(&mut self) {
        let graph = self.domains.graph();
        if !graph.has_two_way_edges() {
            let arcs = self.edges();
            return self.shape(arcs, Shape::Acyclic);
        }
        let down = |node: NodeId| NodeId::new(graph.node_count() + node.index());
        let mut arcs: Vec<_> = graph.nodes().map(|up| edge((up, down(up)), Lit::TRUE)).collect();
        let mut parents = vec![Vec::new(); graph.node_count()];
        for (id, lit) in self.usable() {
            let (tail, head) = graph.ends(id);
            if !graph.is_two_way(id) {
                arcs.push(edge((down(tail), head), lit));
                continue;
            }
            let is_forward = self.to.new_lit();
            for (child, parent, way) in [(tail, head, is_forward), (head, tail, !is_forward)] {
                let is_parent = self.and(lit, way);
                parents[child.index()].push(is_parent);
                arcs.extend(
                    [(child, parent), (down(parent), down(child))].map(|it| edge(it, is_parent)),
                );
            }
        }
        for lits in parents {
            self.guarded_row(LinearSum::count(lits), Allowed::Between(None, Some(1)));
        }
        let (guard, nodes) = (self.guard(), self.nodes().repeat(2));
        self.add_graph(guard, nodes, arcs, Shape::Acyclic);
    }

    /// Separate paths are a flow of whole units within G.
    fn paths(&mut self, count: usize, from: NodeId, to: NodeId, unshared: Unshared) {
        let (nodes, incidence) = (self.nodes(), self.orient(false).1);
        for (node, [leaving, entering]) in self.domains.graph().nodes().zip(incidence) {
            let (has_node, count) = (nodes[node.index()], count as i128);
            if node == from || node == to {
                let (used, idle) =
                    if node == from { (leaving, entering) } else { (entering, leaving) };
                self.guarded_row(LinearSum::count(used), Allowed::exactly(count));
                idle.into_iter().for_each(|arc| self.clause([!arc]));
                continue;
            }
            let inflow = LinearSum::count(entering);
            self.guarded_row(inflow.clone().plus(-1, leaving), Allowed::exactly(0));
            if unshared == Unshared::Nodes {
                self.guarded_row(inflow.plus(-1, [has_node]), Allowed::Between(None, Some(0)));
            }
        }
        if count > 0 {
            let guard = self.guard();
            self.reaches.push((from, to, guard));
        }
    }

    fn region(&mut self, members: &[(NodeId, Fact)]) -> Result<(), Refusal> {
        let mut inside = Vec::new();
        for &(node, fact) in members {
            inside.extend(Some((node, self.literal(fact)?)).filter(|it| it.1 != Lit::FALSE));
        }
        inside.sort_unstable();
        let mut edges = Vec::new();
        for (tail, &(node, _)) in inside.iter().enumerate() {
            let later = self.domains.graph().incident(node).filter(|&(_, next)| next > node);
            let heads =
                later.filter_map(|(_, next)| inside.binary_search_by_key(&next, |it| it.0).ok());
            let link = |head| Edge { tail: tail as u32, head: head as u32, lit: Lit::TRUE };
            edges.extend(crate::search::sorted(heads).into_iter().map(link));
        }
        let (guard, nodes) = (self.guard(), inside.into_iter().map(|(_, lit)| lit).collect());
        self.add_graph(guard, nodes, edges, Shape::Connected);
        Ok(())
    }
}
