//! Tiny random problems, and their solutions by trying every subgraph.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use unprune::{Column, Comparison, Item, Outcome, Search, Sum, Value, Verdict};
use unprune::{Conflict, Constraint, Context, Cost, EdgeId, Fact, Graph, GraphBuilder, NodeId};
use unprune::{Formulation, Presence, Propagator, Solution, Status, Store, Weight};

/// Runs a property on `cases` seeded cases; `UNPRUNE_SEARCH_CASES` asks for another number.
pub fn check(cases: u64, property: impl Testable) {
    let asked = std::env::var("UNPRUNE_SEARCH_CASES").ok().and_then(|text| text.parse().ok());
    let cases = asked.unwrap_or(cases);
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 7))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

/// Nodes and edges as bit masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subgraph {
    nodes: u32,
    edges: u32,
}

impl Subgraph {
    pub fn of(solution: &Solution) -> Self {
        Self {
            nodes: solution.nodes().iter().map(|node| 1 << node.index()).sum(),
            edges: solution.edges().iter().map(|edge| 1 << edge.index()).sum(),
        }
    }

    pub fn has(self, node: usize) -> bool {
        self.nodes >> node & 1 == 1
    }

    pub fn contains(self, item: Item) -> bool {
        match item {
            Item::Node(node) => self.has(node.index()),
            Item::Edge(edge) => self.edges >> edge.index() & 1 == 1,
        }
    }
}

/// The attribute that every graph here has.
pub fn toll() -> Column {
    Graph::new().add_attribute("toll")
}

fn any_column(rng: &mut Rng) -> Column {
    [Column::Weight, Column::Nodes, Column::Edges, toll(), toll()][rng.usize(..5)]
}

/// The sum that a search is to make least or greatest.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    column: Column,
    sign: Sum,
}

impl Aim {
    pub const LIGHTEST: Self = Self { column: Column::Weight, sign: 1 };

    pub fn random(rng: &mut Rng) -> Self {
        Self { column: any_column(rng), sign: if rng.u8(..4) == 0 { -1 } else { 1 } }
    }

    /// Turns a sum into what is to be least.
    pub fn signed(self, sum: Sum) -> Sum {
        sum * self.sign
    }

    pub fn set(self, search: Search<'_>) -> Search<'_> {
        if self.sign < 0 { search.maximizing(self.column) } else { search.minimizing(self.column) }
    }
}

/// A constraint, with nodes and edges by index. From `NotBoth` on they are propagators of a user's own.
#[derive(Clone, Copy, Debug)]
pub enum Spec {
    RequireNode(usize),
    ForbidNode(usize),
    RequireEdge(usize),
    ForbidEdge(usize),
    ForbidLink(usize, usize),
    RequireAll,
    Source(usize),
    Reach(usize, usize),
    Unreach(usize, usize),
    Via(usize, usize, usize),
    Before(usize, usize),
    Path(usize, usize),
    Cycle(usize),
    AnyCycle,
    Connected,
    Tree,
    Acyclic,
    /// One or two paths that share no edge, or no inner node either.
    Disjoint(usize, usize, usize, bool),
    Budget(Cost),
    Total(Column, Comparison, Sum),
    NotBoth(usize, usize),
    Implies(usize, usize),
    OddEdges,
    WeighsAtLeast(Cost),
    EvenTolls,
    /// One of the nodes is in, or the edge is out. It says all that to search.
    EitherOf(usize, usize, usize),
    /// The nodes that are out are in one piece. It says all that to search.
    RestInOnePiece,
    /// Exactly so many nodes are in. It tells search only that there are no more.
    NodeCount(usize),
}

impl Spec {
    pub fn random(rng: &mut Rng, nodes: usize, edges: usize) -> Self {
        let [a, b, c] = [(); 3].map(|()| rng.usize(..nodes));
        match rng.u8(..37) {
            0..=2 => Self::RequireNode(a),
            3 => Self::ForbidNode(a),
            4 => Self::RequireEdge(rng.usize(..edges)),
            5 | 6 => Self::ForbidEdge(rng.usize(..edges)),
            7 => Self::ForbidLink(a, b),
            8 => Self::RequireAll,
            9 => Self::Source(a),
            10..=12 => Self::Reach(a, b),
            13 => Self::Unreach(a, b),
            14 => Self::Via(a, b, c),
            15 => Self::Before(a, b),
            16 => Self::Path(a, b),
            17 => Self::Cycle(a),
            18 => Self::Budget(rng.u128(..15)),
            19 => Self::NotBoth(a, b),
            20 => Self::Implies(a, b),
            21 => Self::OddEdges,
            22 => Self::EvenTolls,
            23..=25 => Self::Total(any_column(rng), Comparison::AtMost, rng.i128(-1..10)),
            26 => {
                use Comparison::{AtLeast, Equal, Greater, Less, NotEqual};
                let comparison = [Equal, NotEqual, Less, Greater, AtLeast][rng.usize(..5)];
                Self::Total(any_column(rng), comparison, rng.i128(-3..8))
            }
            27 => Self::AnyCycle,
            28 => Self::Connected,
            29 => Self::Tree,
            30 => Self::Acyclic,
            31 if a != b => Self::Disjoint(rng.usize(1..=2), a, b, rng.bool()),
            31..=33 => Self::EitherOf(a, b, rng.usize(..edges)),
            34 => Self::RestInOnePiece,
            35 => Self::NodeCount(a + 1),
            _ => Self::WeighsAtLeast(rng.u128(..12)),
        }
    }

    /// The same again, or its kind with another end. The store ties such constraints together.
    pub fn like(self, tail: usize, head: usize, rng: &mut Rng) -> Self {
        let (Self::Path(a, b) | Self::Reach(a, b) | Self::Cycle(a @ b)) = self else { return self };
        let (a, b) = [(a, b), (b, a), (tail, b), (a, head), (tail, head)][rng.usize(..5)];
        match self {
            Self::Path(..) => Self::Path(a, b),
            Self::Reach(..) => Self::Reach(a, b),
            _ => Self::Cycle(a),
        }
    }

    pub fn constraint(self) -> Constraint {
        let n = NodeId::new;
        match self {
            Self::RequireNode(a) => Constraint::require_node(n(a)),
            Self::ForbidNode(a) => Constraint::forbid_node(n(a)),
            Self::RequireEdge(edge) => Constraint::require_edge(EdgeId::new(edge)),
            Self::ForbidEdge(edge) => Constraint::forbid_edge(EdgeId::new(edge)),
            Self::ForbidLink(a, b) => Constraint::forbid_link(n(a), n(b)),
            Self::RequireAll => Constraint::require_all(),
            Self::Source(a) => Constraint::source(n(a)),
            Self::Reach(a, b) => Constraint::reach(n(a), n(b)),
            Self::Unreach(a, b) => Constraint::unreach(n(a), n(b)),
            Self::Via(a, b, c) => Constraint::via(n(a), n(b), n(c)),
            Self::Before(a, b) => Constraint::before(n(a), n(b)),
            Self::Path(a, b) => Constraint::path(n(a), n(b)),
            Self::Cycle(a) => Constraint::cycle(n(a)),
            Self::AnyCycle => Constraint::any_cycle(),
            Self::Connected => Constraint::connected(),
            Self::Tree => Constraint::tree(),
            Self::Acyclic => Constraint::acyclic(),
            Self::Disjoint(count, a, b, false) => Constraint::disjoint_edges(count, n(a), n(b)),
            Self::Disjoint(count, a, b, true) => Constraint::disjoint_nodes(count, n(a), n(b)),
            Self::Budget(limit) => Constraint::budget(limit),
            Self::Total(column, comparison, value) => Constraint::total(column, comparison, value),
            _ => Constraint::custom(self),
        }
    }
}

/// The first two prune. The others only check, once the graph is decided.
impl Propagator for Spec {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let is_in = |node| cx.node(NodeId::new(node)) == Presence::In;
        let weights = || cx.edges(Presence::In).map(|id| cx.graph().edge(id).unwrap().weight);
        let is_broken = |breaks: bool| if breaks { Err(Conflict) } else { Ok(()) };
        match *self {
            Self::NotBoth(a, b) if is_in(a) => cx.tell(Fact::NodeOut(NodeId::new(b)))?,
            Self::Implies(a, b) if is_in(a) => cx.tell(Fact::NodeIn(NodeId::new(b)))?,
            Self::OddEdges if cx.is_graph_determined() => is_broken(weights().count() % 2 == 0)?,
            Self::WeighsAtLeast(least) if cx.is_graph_determined() => {
                is_broken(weights().map(Cost::from).sum::<Cost>() < least)?
            }
            Self::EvenTolls if cx.is_graph_determined() => {
                let tolls = cx.graph().values(toll()).unwrap();
                is_broken(tolls.sum(cx.nodes(Presence::In), cx.edges(Presence::In)) % 2 != 0)?
            }
            Self::EitherOf(a, b, edge) if cx.is_graph_determined() => {
                is_broken(!is_in(a) && !is_in(b) && cx.edge(EdgeId::new(edge)) == Presence::In)?
            }
            Self::RestInOnePiece if cx.is_graph_determined() => {
                let rest = cx.nodes(Presence::Out).map(|node| 1 << node.index()).sum();
                let links = cx.graph().edges().map(|edge| (edge.tail.index(), edge.head.index()));
                is_broken(!is_one_piece(rest, &Vec::from_iter(links)))?
            }
            Self::NodeCount(count) if cx.is_graph_determined() => {
                is_broken(cx.nodes(Presence::In).count() != count)?
            }
            _ => {}
        }
        Ok(Status::Sleep)
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let is_in = |node| Fact::NodeIn(NodeId::new(node));
        match *self {
            Self::EitherOf(a, b, edge) => formulation
                .clause([is_in(a), is_in(b), Fact::EdgeOut(EdgeId::new(edge))])
                .complete(),
            Self::RestInOnePiece => {
                let rest = formulation.graph().nodes().map(|node| (node, Fact::NodeOut(node)));
                formulation.connected(rest).complete()
            }
            Self::NodeCount(count) => {
                let nodes = formulation.graph().nodes().map(|node| (1, Fact::NodeIn(node)));
                formulation.linear(nodes, ..=count as Sum);
            }
            _ => {}
        }
    }
}

/// Whether the links between the nodes of a mask join them all, directions aside.
fn is_one_piece(nodes: u32, links: &[(usize, usize)]) -> bool {
    let masks = links.iter().map(|&(tail, head)| 1 << tail | 1 << head);
    let rounds = masks.filter(|ends| nodes & ends == *ends).cycle().take(8 * links.len());
    let grow = |piece: u32, ends| if piece & ends == 0 { piece } else { piece | ends };
    rounds.fold(nodes & nodes.wrapping_neg(), grow) == nodes
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub nodes: usize,
    pub edges: Vec<(usize, usize, Weight)>,
    /// A mask of the edges that are two-way, or will be once they are added.
    pub two_way: u32,
    pub specs: Vec<Spec>,
    /// Of the nodes, and of the edges.
    pub tolls: [[Value; 12]; 2],
}

impl Problem {
    pub fn random(rng: &mut Rng) -> Self {
        let nodes = rng.usize(1..=6);
        let edge = |_| (rng.usize(..nodes), rng.usize(..nodes), rng.u64(..6));
        let edges: Vec<_> = (0..(nodes * 2 + 1).min(11)).map(edge).collect();
        let two_way = [0, u32::MAX, rng.u32(..)][rng.usize(..3)];
        let last = nodes - 1;
        let mut specs = match rng.u8(..16) {
            0..=3 => vec![Spec::Path(0, last)],
            4 | 5 => vec![Spec::Cycle(0)],
            6 => vec![Spec::AnyCycle],
            7 => vec![Spec::Connected, Spec::RequireNode(0), Spec::RequireNode(last)],
            8 => vec![Spec::Tree, Spec::RequireNode(rng.usize(..nodes))],
            9 if last > 0 => vec![Spec::Disjoint(2, 0, last, rng.bool())],
            10 => vec![Spec::Via(0, nodes / 2, last)],
            11 => vec![Spec::Reach(0, last), Spec::Reach(last, 0)],
            12 => vec![Spec::Reach(0, last), Spec::Reach(nodes / 3, nodes / 2)],
            _ => vec![Spec::Reach(0, last)],
        };
        specs.extend((0..rng.usize(..4)).map(|_| Spec::random(rng, nodes, edges.len())));
        specs.drain(..usize::from(rng.u8(..10) == 0));
        let (least, mut tolls) = (if rng.u8(..3) == 0 { -4 } else { 0 }, [[0; 12]; 2]);
        tolls[0][..nodes].fill_with(|| rng.i64(least..4) * rng.i64(0..2));
        tolls[1][..edges.len()].fill_with(|| rng.i64(least..6));
        Self { nodes, edges, two_way, specs, tolls }
    }

    pub fn is_two_way(&self, edge: usize) -> bool {
        self.two_way >> edge & 1 == 1
    }

    pub fn graph(&self) -> Graph {
        let mut builder = GraphBuilder::numbered(self.nodes).unwrap();
        let toll = builder.add_attribute("toll");
        for (node, &value) in self.tolls[0][..self.nodes].iter().enumerate() {
            builder.set_value(toll, NodeId::new(node), value).unwrap();
        }
        let tolls = self.tolls[1].into_iter().chain(std::iter::repeat(0));
        for (index, (&(tail, head, weight), value)) in self.edges.iter().zip(tolls).enumerate() {
            let add = if self.is_two_way(index) {
                GraphBuilder::add_link
            } else {
                GraphBuilder::add_edge
            };
            let edge = add(&mut builder, NodeId::new(tail), NodeId::new(head), weight).unwrap();
            builder.set_value(toll, edge, value).unwrap();
        }
        builder.build()
    }

    pub fn store(&self) -> Store {
        let mut store = Store::new(self.graph());
        self.specs.iter().for_each(|spec| _ = store.post(spec.constraint()).unwrap());
        store
    }

    /// Every solution, in order.
    pub fn solutions(&self) -> Vec<Subgraph> {
        let mut found = Vec::new();
        for edges in 0..1 << self.edges.len() {
            let ends = self.edges_of(Subgraph { nodes: 0, edges });
            let ends = ends.fold(0, |ends, (tail, head, _)| ends | 1 << tail | 1 << head);
            let nodes = (0..1 << self.nodes).filter(|nodes| nodes & ends == ends);
            let graphs = nodes.map(|nodes| Subgraph { nodes, edges });
            found.extend(graphs.filter(|&g| self.specs.iter().all(|&spec| self.holds(spec, g))));
        }
        found.sort();
        found
    }

    /// The same with its last edges closed until listing is quick, and the solutions of that.
    pub fn with_few_solutions(mut self) -> (Self, Vec<Subgraph>) {
        let mut solutions = self.solutions();
        for edge in (0..self.edges.len()).rev() {
            if solutions.len() > 400 {
                self.specs.push(Spec::ForbidEdge(edge));
                solutions.retain(|g| g.edges >> edge & 1 == 0);
            }
        }
        (self, solutions)
    }

    pub fn cost(&self, g: Subgraph) -> Cost {
        self.edges_of(g).map(|(_, _, weight)| Cost::from(weight)).sum()
    }

    pub fn price(&self, aim: Aim, g: Subgraph) -> Sum {
        aim.signed(self.sum(aim.column, g))
    }

    fn sum(&self, column: Column, g: Subgraph) -> Sum {
        let of = |mask: u32, tolls: [Value; 12]| -> Sum {
            (0..12).filter(|item| mask >> item & 1 == 1).map(|item| Sum::from(tolls[item])).sum()
        };
        match column {
            Column::Weight => self.cost(g) as Sum,
            Column::Nodes => g.nodes.count_ones().into(),
            Column::Edges => g.edges.count_ones().into(),
            _ => of(g.nodes, self.tolls[0]) + of(g.edges, self.tolls[1]),
        }
    }

    /// Asserts all that an outcome claims, whether or not it met a limit.
    #[track_caller]
    pub fn assert_true(&self, solutions: &[Subgraph], aim: Aim, outcome: &Outcome) {
        let signed = |sum: Sum| sum * aim.sign;
        let optimum = solutions.iter().map(|&g| signed(self.sum(aim.column, g))).min();
        let (value, bound) = (outcome.value().map(signed), outcome.bound().map(signed));
        let found = outcome.solution().map(Subgraph::of);
        assert_eq!(outcome.value(), found.map(|g| self.sum(aim.column, g)));
        if let Some((solution, g)) = outcome.solution().zip(found) {
            assert!(solutions.contains(&g), "{self:?} {aim:?} {outcome:?}");
            assert_eq!(solution.cost(), self.cost(g));
            let domains = solution.domains();
            let nodes = domains.nodes(Presence::In).map(|node| 1 << node.index()).sum();
            let edges = domains.edges(Presence::In).map(|edge| 1 << edge.index()).sum();
            assert!(domains.is_graph_determined() && g == Subgraph { nodes, edges });
        }
        let is_true = match outcome.verdict() {
            Verdict::Optimal => value.is_some() && (value, bound) == (optimum, optimum),
            Verdict::Feasible => value.is_some() && bound.is_some() && bound <= optimum,
            Verdict::Infeasible => (optimum, value, bound) == (None, None, None),
            Verdict::Unknown => {
                value.is_none() && bound.is_some_and(|bound| optimum.is_none_or(|it| bound <= it))
            }
        };
        assert!(is_true, "{self:?} {aim:?} has the optimum {optimum:?}, against {outcome:?}");
    }

    pub fn optimum(&self) -> Option<Cost> {
        self.solutions().into_iter().map(|g| self.cost(g)).min()
    }

    pub fn edges_of(&self, g: Subgraph) -> impl Iterator<Item = (usize, usize, Weight)> {
        (0..self.edges.len())
            .filter(move |index| g.edges >> index & 1 == 1)
            .map(|index| self.edges[index])
    }

    /// The ways to take the edges of `g`: each edge with the node that it leaves and that it enters.
    pub fn arcs_of(&self, g: Subgraph) -> impl Iterator<Item = (usize, usize, usize)> {
        let own = self.edges.iter().enumerate().filter(move |(edge, _)| g.edges >> edge & 1 == 1);
        own.flat_map(|(edge, &(tail, head, _))| {
            let back = (self.is_two_way(edge) && tail != head).then_some((edge, head, tail));
            std::iter::once((edge, tail, head)).chain(back)
        })
    }

    /// The nodes that `from` reaches within `allowed`.
    fn reached(&self, g: Subgraph, from: usize, allowed: u32) -> u32 {
        let mut reached = [0, 1 << from & allowed];
        while reached[0] != reached[1] {
            let onward = self.arcs_of(g).filter(|&(_, tail, _)| reached[1] >> tail & 1 == 1);
            reached =
                [reached[1], onward.fold(reached[1], |all, (.., head)| all | 1 << head & allowed)];
        }
        reached[0]
    }

    /// The simple paths within `g` that have an edge. Between a node and itself they are cycles.
    fn routes(&self, g: Subgraph, start: usize, goal: usize) -> Vec<Subgraph> {
        let (mut found, mut open) =
            (Vec::new(), vec![(start, Subgraph { nodes: 1 << start, edges: 0 })]);
        while let Some((at, way)) = open.pop() {
            let unused = Subgraph { edges: g.edges & !way.edges, ..g };
            for (edge, _, head) in self.arcs_of(unused).filter(|&(_, tail, _)| tail == at) {
                let longer =
                    Subgraph { nodes: way.nodes | 1 << head, edges: way.edges | 1 << edge };
                if head == goal {
                    found.push(longer);
                } else if !way.has(head) {
                    open.push((head, longer));
                }
            }
        }
        found
    }

    /// Whether `g` is one of its own routes. The count of its edges rules most graphs out at once.
    fn is_route(&self, g: Subgraph, start: usize, goal: usize) -> bool {
        g.edges.count_ones() + u32::from(start != goal) == g.nodes.count_ones()
            && self.routes(g, start, goal).contains(&g)
    }

    fn is_connected(&self, g: Subgraph) -> bool {
        is_one_piece(g.nodes, &Vec::from_iter(self.edges_of(g).map(|(tail, head, _)| (tail, head))))
    }

    fn holds(&self, spec: Spec, g: Subgraph) -> bool {
        let reaches = |a, b: usize| self.reached(g, a, g.nodes) >> b & 1 == 1;
        match spec {
            Spec::RequireNode(a) | Spec::Source(a) => g.has(a),
            Spec::ForbidNode(a) => !g.has(a),
            Spec::RequireEdge(edge) => g.edges >> edge & 1 == 1,
            Spec::ForbidEdge(edge) => g.edges >> edge & 1 == 0,
            Spec::ForbidLink(a, b) => {
                self.edges_of(g).all(|(tail, head, _)| ![(a, b), (b, a)].contains(&(tail, head)))
            }
            Spec::RequireAll => (0..self.nodes).all(|node| g.has(node)),
            Spec::Reach(a, b) => reaches(a, b),
            Spec::Unreach(a, b) => !reaches(a, b),
            Spec::Via(a, x, b) => {
                reaches(a, b) && self.reached(g, a, g.nodes & !(1 << x)) >> b & 1 == 0
            }
            Spec::Before(a, b) => reaches(a, b) && !reaches(b, a),
            Spec::Path(a, b) if a == b => g == Subgraph { nodes: 1 << a, edges: 0 },
            Spec::Path(a, b) => self.is_route(g, a, b),
            Spec::Cycle(a) => self.is_route(g, a, a),
            Spec::AnyCycle => (0..self.nodes).any(|a| self.is_route(g, a, a)),
            Spec::Connected => self.is_connected(g),
            Spec::Tree => {
                g.edges.count_ones() + 1 == g.nodes.count_ones().max(1) && self.is_connected(g)
            }
            Spec::Acyclic => (0..self.nodes).all(|a| self.routes(g, a, a).is_empty()),
            Spec::Disjoint(1, a, b, _) => reaches(a, b),
            Spec::Disjoint(_, a, b, is_by_nodes) => {
                let (routes, ends) = (self.routes(g, a, b), 1 << a | 1 << b);
                let are_apart = |one: &Subgraph, other: &Subgraph| {
                    one.edges & other.edges == 0
                        && (!is_by_nodes || one.nodes & other.nodes == ends)
                };
                routes.iter().any(|one| routes.iter().any(|other| are_apart(one, other)))
            }
            Spec::EitherOf(a, b, edge) => g.has(a) || g.has(b) || g.edges >> edge & 1 == 0,
            Spec::RestInOnePiece => {
                let links = Vec::from_iter(self.edges.iter().map(|&(tail, head, _)| (tail, head)));
                is_one_piece(!g.nodes & ((1 << self.nodes) - 1), &links)
            }
            Spec::NodeCount(count) => g.nodes.count_ones() as usize == count,
            Spec::Budget(limit) => self.cost(g) <= limit,
            Spec::Total(column, comparison, value) => {
                let order = self.sum(column, g).cmp(&value);
                match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::NotEqual => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::AtMost => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::AtLeast => order.is_ge(),
                }
            }
            Spec::EvenTolls => self.sum(toll(), g) % 2 == 0,
            Spec::NotBoth(a, b) => !(g.has(a) && g.has(b)),
            Spec::Implies(a, b) => !g.has(a) || g.has(b),
            Spec::OddEdges => g.edges.count_ones() % 2 == 1,
            Spec::WeighsAtLeast(least) => self.cost(g) >= least,
        }
    }
}

impl Arbitrary for Problem {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::random(&mut Rng::with_seed(u64::arbitrary(g)))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.specs.len()).map(move |dropped| {
            let mut smaller = whole.clone();
            smaller.specs.remove(dropped);
            smaller
        }))
    }
}
