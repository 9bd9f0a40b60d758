//! Random stores, and the meaning of a trip in them by brute force. The fuzz target uses it too.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use unprune::{
    Column, Comparison, Constraint, Cost, Edge, EdgeId, Graph, GraphBuilder, Handle, Item, NodeId,
    Obstacle, Planner, Store, Sum, Trip, TripOutcome, Verdict,
};

/// Gives a number below the one that it is given.
pub type Dice<'a> = &'a mut dyn FnMut(usize) -> usize;

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    Require(Item),
    RequireAll,
    Source(NodeId),
    Reach(NodeId, NodeId),
    Forbid(Item),
    ForbidLink(NodeId, NodeId),
    ForbidEdges(NodeId, NodeId),
    Budget(Cost),
    AtMost(Column, Sum),
}

impl Rule {
    pub fn constraint(self) -> Constraint {
        match self {
            Self::Require(Item::Node(node)) => Constraint::require_node(node),
            Self::Require(Item::Edge(edge)) => Constraint::require_edge(edge),
            Self::RequireAll => Constraint::require_all(),
            Self::Source(node) => Constraint::source(node),
            Self::Reach(from, to) => Constraint::reach(from, to),
            Self::Forbid(Item::Node(node)) => Constraint::forbid_node(node),
            Self::Forbid(Item::Edge(edge)) => Constraint::forbid_edge(edge),
            Self::ForbidLink(one, other) => Constraint::forbid_link(one, other),
            Self::ForbidEdges(tail, head) => Constraint::forbid_edges_between(tail, head),
            Self::Budget(limit) => Constraint::budget(limit),
            Self::AtMost(column, limit) => Constraint::total(column, Comparison::AtMost, limit),
        }
    }

    fn forbids(self, graph: &Graph, edge: EdgeId) -> bool {
        let edge = graph.edge(edge).unwrap();
        match self {
            Self::Forbid(item) => {
                [edge.id.into(), edge.tail.into(), edge.head.into()].contains(&item)
            }
            Self::ForbidLink(one, other) => joins(edge, one, other) || joins(edge, other, one),
            Self::ForbidEdges(tail, head) => joins(edge, tail, head),
            _ => false,
        }
    }
}

fn joins(edge: Edge, from: NodeId, to: NodeId) -> bool {
    (edge.tail, edge.head) == (from, to)
        || (edge.is_two_way && (edge.head, edge.tail) == (from, to))
}

/// A question, from the definitions.
pub struct Question<'a> {
    graph: &'a Graph,
    stops: &'a [NodeId],
    rules: &'a [Rule],
    /// Each is to be passed in its order.
    errands: Vec<Vec<Item>>,
    limits: Vec<(Column, Sum)>,
}

/// Where a walk is, how much of each errand it has done, and how much of each limit it has used.
type State = (NodeId, Vec<usize>, Vec<Sum>);

impl<'a> Question<'a> {
    pub fn new(graph: &'a Graph, stops: &'a [NodeId], rules: &'a [Rule]) -> Self {
        let (mut errands, mut limits) = (vec![stops.iter().map(|&it| it.into()).collect()], vec![]);
        for &rule in rules {
            match rule {
                Rule::Require(item) => errands.push(vec![item]),
                Rule::Source(node) => errands.push(vec![node.into()]),
                Rule::RequireAll => errands.extend(graph.nodes().map(|node| vec![node.into()])),
                Rule::Reach(from, to) => errands.push(vec![from.into(), to.into()]),
                Rule::Budget(limit) => limits.push((Column::Weight, limit as Sum)),
                Rule::AtMost(column, limit) => limits.push((column, limit)),
                _ => {}
            }
        }
        Self { graph, stops, rules, errands, limits }
    }

    fn pass(&self, (_, done, used): &State, edge: Option<EdgeId>, node: NodeId) -> Option<State> {
        let is_forbidden = |&rule: &Rule| {
            matches!(rule, Rule::Forbid(item) if item == node.into())
                || edge.is_some_and(|edge| rule.forbids(self.graph, edge))
        };
        if self.rules.iter().any(is_forbidden) {
            return None;
        }
        let is_passed = |&&item: &&Item| item == node.into() || Some(item) == edge.map(Item::Edge);
        let errands = self.errands.iter().zip(done);
        let done =
            errands.map(|(all, &done)| done + all[done..].iter().take_while(is_passed).count());
        let used = self.limits.iter().zip(used).map(|(&(column, limit), used)| {
            Some(used + self.graph.values(column).unwrap().sum([node], edge))
                .filter(|&it| it <= limit)
        });
        Some((node, done.collect(), used.collect::<Option<_>>()?))
    }

    fn first(&self) -> Option<State> {
        let nothing = (self.stops[0], vec![0; self.errands.len()], vec![0; self.limits.len()]);
        self.pass(&nothing, None, self.stops[0])
    }

    fn is_end(&self, (node, done, _): &State) -> bool {
        self.stops.last() == Some(node)
            && self.errands.iter().map(Vec::len).eq(done.iter().copied())
    }

    pub fn least_cost(&self) -> Option<Cost> {
        let mut queue = BinaryHeap::from([Reverse((0, self.first()?))]);
        let mut seen: HashMap<_, Vec<Vec<Sum>>> = HashMap::new();
        loop {
            let Reverse((cost, state)) = queue.pop()?;
            if self.is_end(&state) {
                return Some(cost);
            }
            let earlier = seen.entry((state.0, state.1.clone())).or_default();
            if !earlier.iter().any(|used| used.iter().zip(&state.2).all(|(old, new)| old <= new)) {
                earlier.push(state.2.clone());
                for (edge, head) in self.graph.out_edges(state.0) {
                    let cost = cost + Cost::from(self.graph.edge(edge).unwrap().weight);
                    queue.extend(self.pass(&state, Some(edge), head).map(|it| Reverse((cost, it))));
                }
            }
        }
    }

    #[track_caller]
    pub fn check_trip(&self, trip: &Trip) {
        assert_eq!((trip.nodes()[0], trip.nodes().len()), (self.stops[0], trip.edges().len() + 1));
        let (mut state, mut cost) = (self.first().unwrap(), 0);
        for (&edge, &head) in trip.edges().iter().zip(&trip.nodes()[1..]) {
            let edge = self.graph.edge(edge).unwrap();
            assert!(joins(edge, state.0, head), "{trip:?}");
            state = self.pass(&state, Some(edge.id), head).expect("the step is allowed");
            cost += Cost::from(edge.weight);
        }
        assert!(self.is_end(&state) && cost == trip.cost(), "{trip:?} for {:?}", self.rules);
    }

    /// Asserts that `outcome` is the whole truth.
    #[track_caller]
    pub fn check(&self, outcome: &TripOutcome) {
        let least = self.least_cost();
        let verdict = if least.is_some() { Verdict::Optimal } else { Verdict::Infeasible };
        assert_eq!(
            (outcome.verdict(), outcome.trip().map(Trip::cost), outcome.bound()),
            (verdict, least, least.map(|cost| cost as Sum)),
            "{:?} under {:?}",
            self.stops,
            self.rules
        );
        match outcome.trip() {
            Some(trip) => self.check_trip(trip),
            None => self.check_obstacle(outcome.obstacle().expect("there is a reason")),
        }
    }

    /// Whether a walk from where `from` ends can pass `to`, by the forbids alone.
    fn leads(&self, from: Item, to: Item) -> bool {
        let ends = |item| match item {
            Item::Node(node) => (node, node),
            Item::Edge(edge) => self.graph.edge(edge).map(|it| (it.tail, it.head)).unwrap(),
        };
        let stops = [ends(from).1, ends(to).0];
        let errands = vec![stops.map(Item::Node).into()];
        Question { stops: &stops, errands, limits: Vec::new(), ..*self }.least_cost().is_some()
    }

    #[track_caller]
    pub fn check_obstacle(&self, obstacle: &Obstacle) {
        let has_trip = |limits| {
            Question { errands: self.errands.clone(), limits, ..*self }.least_cost().is_some()
        };
        let is_true = match *obstacle {
            Obstacle::Forbidden { stop: Item::Edge(edge), .. } => {
                self.rules.iter().any(|rule| rule.forbids(self.graph, edge))
            }
            Obstacle::Forbidden { stop, .. } => !self.leads(stop, stop),
            Obstacle::Unreachable { stop, from, .. } => !self.leads(from.into(), stop),
            Obstacle::NoWayOut { stop, to, .. } => !self.leads(stop, to.into()),
            Obstacle::Exclusive { stop, other, .. } => {
                !self.leads(stop, other) && !self.leads(other, stop)
            }
            Obstacle::Limit { column, limit, least, .. } => {
                self.limits.contains(&(column, limit))
                    && least > limit
                    && has_trip(vec![(column, least)])
                    && !has_trip(vec![(column, least - 1)])
            }
            Obstacle::Limits { .. } => self.limits.iter().all(|&limit| has_trip(vec![limit])),
            _ => false,
        };
        let is_stop = |stop| self.errands.iter().flatten().any(|&item| item == stop);
        assert!(is_true && obstacle.stop().is_none_or(is_stop), "{obstacle:?} in {:?}", self.rules);
    }
}

/// A store that changes at random, with the rules of each version that undo can reach.
pub struct History {
    pub store: Store,
    past: Vec<Vec<(Handle, Rule)>>,
    /// The start, the listed stops and the goal.
    pub stops: Vec<NodeId>,
    /// What one unit of weight is worth.
    unit: u64,
    planner: Planner,
    last: Option<Trip>,
}

impl History {
    pub fn new(dice: Dice) -> Self {
        let (count, unit) = (2 + dice(7), [1, 1, 1, 1_000_000, u64::MAX / 9][dice(5)]);
        let mut builder = GraphBuilder::numbered(count).unwrap();
        let (fuel, two_way) = (builder.add_attribute("fuel"), dice(5));
        let whole = [0, 0, 2, 4][dice(4)];
        // Where edges lead only from the start towards the goal, stops often exclude each other.
        let is_downhill = count > 3 && dice(12) == 0;
        for link in 0..count + dice(2 * count) {
            let [tail, head] = [link % count, dice(count)].map(NodeId::new);
            if is_downhill {
                let [tail, head] = if link < count { [0, link] } else { [link % count, count - 1] };
                builder.add_edge(NodeId::new(tail), NodeId::new(head), unit).unwrap();
                continue;
            }
            if dice(4) < whole {
                let edge = builder.add_link(tail, head, dice(10) as u64 * unit).unwrap();
                builder.set_value(fuel, edge, dice(8) as i64).unwrap();
                continue;
            }
            for (tail, head) in
                [(tail, head), (head, tail)].into_iter().take(1 + usize::from(dice(4) < two_way))
            {
                let edge = builder.add_edge(tail, head, dice(10) as u64 * unit).unwrap();
                builder.set_value(fuel, edge, dice(8) as i64).unwrap();
            }
        }
        for node in (0..=dice(count)).map(NodeId::new) {
            builder.set_value(fuel, node, dice(6) as i64).unwrap();
        }
        let mut stops = (0..2 + dice(3)).map(|_| NodeId::new(dice(count))).collect();
        if is_downhill {
            stops = vec![NodeId::new(0), NodeId::new(count - 1)];
        }
        let store = Store::new(builder.build());
        Self { store, past: vec![Vec::new()], stops, unit, planner: Planner::new(), last: None }
    }

    pub fn live(&self) -> &[(Handle, Rule)] {
        &self.past[self.past.len() - 1]
    }

    fn node(&self, dice: Dice) -> NodeId {
        NodeId::new(dice(self.store.graph().node_count()))
    }

    /// Often one of the last trip.
    fn edge(&self, dice: Dice) -> EdgeId {
        let used = self.last.as_ref().map_or(&[][..], Trip::edges);
        let used =
            used.get(dice(2 * used.len() + 1)).filter(|&&it| self.store.graph().edge(it).is_ok());
        used.copied().unwrap_or_else(|| EdgeId::new(dice(self.store.graph().edge_count())))
    }

    fn fuel(&self) -> Column {
        self.store.graph().column("fuel").unwrap()
    }

    /// A limit is about what the last trip took, so that it often binds.
    fn rule(&self, dice: Dice) -> Rule {
        let mut near = |column| {
            let values = self.store.graph().values(column).unwrap();
            let sum = |trip: &Trip| values.sum(trip.nodes().to_vec(), trip.edges().to_vec());
            self.last.as_ref().map_or(20, sum) + 1 - dice(4) as Sum
        };
        let columns = [Column::Weight, Column::Nodes, Column::Edges, self.fuel()];
        let limits = columns.map(|column| Rule::AtMost(column, near(column)));
        let budget = near(Column::Weight).max(0) as Cost + dice(9) as Cost * Cost::from(self.unit);
        match dice(24) {
            0..=2 => Rule::Require(self.node(dice).into()),
            3 | 4 => Rule::Require(self.edge(dice).into()),
            5 => Rule::RequireAll,
            6 => Rule::Source(self.node(dice)),
            7..=10 => Rule::Reach(self.node(dice), self.node(dice)),
            11 => Rule::Forbid(self.node(dice).into()),
            12..=14 => Rule::Forbid(self.edge(dice).into()),
            15 => Rule::ForbidLink(self.node(dice), self.node(dice)),
            16 => Rule::ForbidEdges(self.node(dice), self.node(dice)),
            17 => Rule::Budget(budget),
            _ => limits[dice(8).min(3)],
        }
    }

    /// Changes the store or the stops.
    pub fn step(&mut self, dice: Dice) {
        let mut live = self.live().to_vec();
        let (node, other, edge) = (self.node(dice), self.node(dice), self.edge(dice));
        let weight = dice(10) as u64 * self.unit;
        match dice(16) {
            0..=4 if live.len() < 7 => {
                let rule = self.rule(dice);
                live.push((self.store.post(rule.constraint()).unwrap(), rule));
            }
            0..=7 if !live.is_empty() => {
                let place = if dice(2) == 0 { live.len() - 1 } else { dice(live.len()) };
                self.store.retract(live.remove(place).0).unwrap();
            }
            8 => self.store.set_weight(edge, weight).unwrap(),
            9 => {
                let item = [Item::Node(node), Item::Edge(edge)][dice(4).min(1)];
                self.store.set_value("fuel", item, dice(8) as i64).unwrap();
            }
            10 if dice(3) == 0 => {
                _ = self.store.add_node(&format!("n{}", self.store.graph().node_count()))
            }
            10 if dice(2) == 0 => _ = self.store.add_link(node, other, weight).unwrap(),
            10 => _ = self.store.add_edge(node, other, weight).unwrap(),
            11 if self.past.len() > 1 => {
                self.past.pop();
                self.store.undo().unwrap();
                let count = self.store.graph().node_count();
                return self.stops.iter_mut().for_each(|it| *it = NodeId::new(it.index() % count));
            }
            12 => {
                let place = dice(self.stops.len());
                return self.stops[place] = node;
            }
            _ => self.drive(&mut live, dice),
        }
        self.past.push(live);
    }

    /// Goes one edge along the last trip, and mostly drops what that has done and used up.
    fn drive(&mut self, live: &mut Vec<(Handle, Rule)>, dice: Dice) {
        let (graph, mut batch) = (self.store.graph(), self.store.begin());
        let first = self.last.as_ref().and_then(|trip| graph.edge(*trip.edges().first()?).ok());
        if let Some(mut edge) = first {
            if edge.is_two_way && edge.head == self.stops[0] {
                std::mem::swap(&mut edge.tail, &mut edge.head);
            }
            self.stops[0] = edge.head;
            if self.stops.len() > 2 && self.stops[1] == edge.head {
                self.stops.remove(1);
            }
            let passed = [edge.tail.into(), edge.id.into(), edge.head.into()];
            live.retain_mut(|(handle, rule)| {
                let next = match *rule {
                    _ if dice(6) == 0 => return true,
                    Rule::Require(item) if passed.contains(&item) => None,
                    Rule::Reach(from, to) if from == edge.tail => Some(Rule::Require(to.into())),
                    Rule::AtMost(column, limit) => {
                        let used = graph.values(column).unwrap().sum([edge.tail], [edge.id]);
                        Some(Rule::AtMost(column, limit - used))
                    }
                    _ => return true,
                };
                batch.retract(*handle).unwrap();
                next.inspect(|&next| {
                    (*handle, *rule) = (batch.post(next.constraint()).unwrap(), next)
                })
                .is_some()
            });
        }
        self.store.commit(batch).unwrap();
    }

    /// Asks the planner that has seen the whole history, and checks its answer.
    pub fn check(&mut self, dice: Dice) -> TripOutcome {
        let mut rules: Vec<_> = self.live().iter().map(|&(_, rule)| rule).collect();
        let mut search = self.store.search();
        if dice(8) == 0 {
            rules.push(self.rule(dice));
            search = search.assuming(rules[rules.len() - 1].constraint());
        }
        let [start, stops @ .., goal] = &self.stops[..] else { unreachable!() };
        let outcome = search.trip_with(&mut self.planner, *start, stops, *goal).unwrap();
        Question::new(self.store.graph(), &self.stops, &rules).check(&outcome);
        self.last = outcome.trip().cloned().or(self.last.take());
        outcome
    }

    /// Checks that the constraints to blame leave no trip, and that none of them can be spared.
    pub fn check_conflict(&self) {
        let [start, stops @ .., goal] = &self.stops[..] else { unreachable!() };
        let blame = self.store.explain().trip_conflict(*start, stops, *goal).unwrap();
        let has_trip = |keeps: &dyn Fn(&Handle) -> bool| {
            let kept = self.live().iter().filter(|(handle, _)| keeps(handle));
            let rules: Vec<_> = kept.map(|&(_, rule)| rule).collect();
            Question::new(self.store.graph(), &self.stops, &rules).least_cost().is_some()
        };
        let culprits = &blame.constraints;
        assert!(blame.minimal);
        assert_eq!(has_trip(&|it| culprits.contains(it)), has_trip(&|_| true));
        assert!(culprits.is_empty() || !has_trip(&|_| true));
        assert!(
            culprits.iter().all(|spared| has_trip(&|it| culprits.contains(it) && it != spared))
        );
    }
}
