//! Tiny random stores with every kind of variable, and of constraint on variables, held against
//! trying every subgraph with every value.

use std::collections::BTreeSet;

use fastrand::Rng;
use unprune::{BoolVar, Comparison, Constraint, EdgeId, Error, Handle, IntVar, NodeId, Planner};
use unprune::{SetVar, Solution, Store};

use crate::answers::{ENGINES, Truth};
use crate::model::{Aim, Problem, Spec, Subgraph};

/// A subgraph, and values for the declared variables. Sets are bit masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Point {
    g: Subgraph,
    ints: [i64; 2],
    truth: bool,
    sets: [u32; 2],
}

/// What something comes to at a point.
type Meaning<T> = Box<dyn Fn(&Problem, &Point) -> T>;

fn means<V, T>(it: V, meaning: impl Fn(&Problem, &Point) -> T + 'static) -> (V, Meaning<T>) {
    (it, Box::new(meaning))
}

fn mask(elements: impl IntoIterator<Item = usize>) -> u32 {
    elements.into_iter().fold(0, |mask, element| mask | 1 << element)
}

fn has(mask: u32, element: i64) -> bool {
    (0..32).contains(&element) && mask >> element & 1 == 1
}

fn has_edge(g: Subgraph, edge: usize) -> bool {
    g.contains(EdgeId::new(edge).into())
}

/// The nodes that `from` reaches by the arcs, as `(edge, tail, head)`, that are `usable`.
fn reached(
    problem: &Problem,
    g: Subgraph,
    from: usize,
    usable: impl Fn(&(usize, usize, usize)) -> bool,
) -> u32 {
    let arcs = (0..problem.nodes).flat_map(|_| problem.arcs_of(g)).filter(usable);
    arcs.fold(u32::from(g.has(from)) << from, |all, (_, tail, head)| {
        all | (all >> tail & 1) << head
    })
}

/// The nodes, and the edges, that are on every path from `a` to `b`.
fn separators(problem: &Problem, g: Subgraph, a: usize, b: usize) -> [u32; 2] {
    let lacks_goal = |reached: u32| reached >> b & 1 == 0;
    if lacks_goal(reached(problem, g, a, |_| true)) {
        return [0, 0];
    }
    let is_cut = |&node: &_| node == a || lacks_goal(reached(problem, g, a, |arc| arc.2 != node));
    let is_bridge = |&edge: &_| lacks_goal(reached(problem, g, a, |arc| arc.0 != edge));
    [mask((0..problem.nodes).filter(is_cut)), mask((0..problem.edges.len()).filter(is_bridge))]
}

pub struct Ties {
    problem: Problem,
    store: Store,
    ints: [IntVar; 2],
    truth: BoolVar,
    sets: [SetVar; 2],
    /// All that meet the constraints of `problem`.
    points: Vec<Point>,
    live: Vec<(Handle, Meaning<bool>)>,
    planner: Planner,
}

impl Ties {
    pub fn new(rng: &mut Rng) -> Result<Self, Error> {
        let edges = Vec::from_iter((0..4).map(|_| (rng.usize(..3), rng.usize(..3), rng.u64(..3))));
        let specs = Vec::from_iter((0..rng.usize(..3)).map(|_| Spec::random(rng, 3, 4)));
        let mut problem = Problem { nodes: 3, edges, specs, ..Problem::random(rng) };
        problem.tolls[0][3..].fill(0);
        let mut store = problem.store();
        let values = [[0, 1, 2], [[-1, 0, 1], [0, 2, 5000]][rng.usize(..2)]];
        let ints = [store.int_var(0..=2)?, store.int_var(values[1][0]..=values[1][2])?];
        store.post(Constraint::one_of(ints[1], values[1]))?;
        let (truth, sets) = (store.bool_var()?, [store.set_var(0..3)?, store.set_var(0..1)?]);
        let point = |g, code: usize| Point {
            g,
            ints: [values[0][code / 32 % 3], values[1][code / 96]],
            truth: code & 16 != 0,
            sets: [code as u32 & 7, code as u32 >> 3 & 1],
        };
        let graphs = problem.solutions().into_iter();
        let points = graphs.flat_map(|g| (0..288).map(move |code| point(g, code))).collect();
        Ok(Self {
            problem,
            store,
            ints,
            truth,
            sets,
            points,
            live: vec![],
            planner: Planner::new(),
        })
    }

    /// Posts or retracts a constraint, or does so and undoes it, and checks the answers of search.
    pub fn step(&mut self, rng: &mut Rng) -> Result<(), Error> {
        if rng.usize(..6) < self.live.len() {
            let (handle, meaning) = self.live.swap_remove(rng.usize(..self.live.len()));
            self.store.retract(handle)?;
            if rng.bool() {
                self.check(rng)?;
                self.store.undo()?;
                self.live.push((handle, meaning));
            }
        } else {
            let (constraint, meaning) = self.constraint(rng)?;
            self.live.push((self.store.post(constraint)?, meaning));
        }
        self.check(rng)
    }

    fn check(&mut self, rng: &mut Rng) -> Result<(), Error> {
        let Self { problem, store, ints, truth, sets, live, planner, points } = self;
        let (problem, store) = (&*problem, &*store);
        let holds = |point: &Point| live.iter().all(|(_, meaning)| meaning(problem, point));
        let points = BTreeSet::from_iter(points.iter().copied().filter(holds));
        let texts = Vec::from_iter(store.constraints().map(|(_, it)| it.describe(store.graph())));
        let (context, ints, truth, sets) = (format!("{problem:?} {texts:?}"), *ints, *truth, *sets);
        let point_of = |solution: &Solution| {
            let point = Point {
                g: Subgraph::of(solution),
                ints: ints.map(|int| solution.int(int).unwrap()),
                truth: solution.is_true(truth).unwrap(),
                sets: sets.map(|set| solution.set(set).unwrap().iter().map(|it| 1 << it).sum()),
            };
            assert!(points.contains(&point), "{context}: {point:?}");
            point
        };
        let engine = ENGINES[rng.usize(..ENGINES.len())];
        let search = || engine(store).on_solution(|solution| _ = point_of(solution));

        let listed = engine(store).solutions()?.take(300).map(|it| it.map(|it| point_of(&it)));
        let listed = listed.collect::<Result<Vec<_>, _>>()?;
        let (different, all) = (BTreeSet::from_iter(&listed).len(), points.len().min(300));
        assert_eq!((listed.len(), different), (all, all), "{context}");
        let least = points.iter().map(|point| point.ints[1].into()).min();
        assert_eq!(search().minimize(ints[1])?.bound(), least, "{context}");

        let graphs = Vec::from_iter(BTreeSet::from_iter(points.iter().map(|point| point.g)));
        let aim = Aim::random(rng);
        let plan = aim.set(search()).best_with(planner)?;
        problem.assert_true(&graphs, aim, &plan);
        assert!(Truth { problem, solutions: graphs }.asks_all(search, rng), "{context}");
        Ok(())
    }

    fn boolean(&mut self, rng: &mut Rng) -> Result<(BoolVar, Meaning<bool>), Error> {
        let (node, edge) = (rng.usize(..3), rng.usize(..4));
        Ok(match rng.u8(..4) {
            0 => means(self.store.node_var(NodeId::new(node))?, move |_, at| at.g.has(node)),
            1 => means(self.store.edge_var(EdgeId::new(edge))?, move |_, at| has_edge(at.g, edge)),
            _ => means(self.truth, |_, at| at.truth),
        })
    }

    fn int(&mut self, rng: &mut Rng) -> Result<(IntVar, Meaning<i64>), Error> {
        let (node, place) = (rng.usize(..3), rng.usize(..2));
        Ok(match rng.u8(..12) {
            0 => means(self.store.total_weight_var()?, |all, at| all.cost(at.g) as i64),
            1 => means(self.store.out_degree_var(NodeId::new(node))?, move |all, at| {
                all.arcs_of(at.g).filter(|arc| arc.1 == node).count() as i64
            }),
            2 => means(self.store.in_degree_var(NodeId::new(node))?, move |all, at| {
                all.arcs_of(at.g).filter(|arc| arc.2 == node).count() as i64
            }),
            3 => {
                let (set, value) = self.set(rng)?;
                means(self.store.size_var(set)?, move |all, at| value(all, at).count_ones().into())
            }
            4 | 5 => {
                let (boolean, value) = self.boolean(rng)?;
                means(boolean.into(), move |all, at| value(all, at).into())
            }
            _ => means(self.ints[place], move |_, at| at.ints[place]),
        })
    }

    fn set(&mut self, rng: &mut Rng) -> Result<(SetVar, Meaning<u32>), Error> {
        let ([a, b, place], store) = ([3, 3, 2].map(|end| rng.usize(..end)), &mut self.store);
        let (from, to) = (NodeId::new(a), NodeId::new(b));
        Ok(match rng.u8(..16) {
            0 => means(store.node_set_var()?, |_, at| mask((0..3).filter(|&it| at.g.has(it)))),
            1 => means(store.edge_set_var()?, |all, at| mask(all.arcs_of(at.g).map(|arc| arc.0))),
            2 => means(store.successors_var(from)?, move |all, at| {
                mask(all.arcs_of(at.g).filter(|arc| arc.1 == a).map(|arc| arc.2))
            }),
            3 => means(store.predecessors_var(from)?, move |all, at| {
                mask(all.arcs_of(at.g).filter(|arc| arc.2 == a).map(|arc| arc.1))
            }),
            4 => means(store.reached_var(from)?, move |all, at| reached(all, at.g, a, |_| true)),
            5 => {
                means(store.cut_nodes_var(from, to)?, move |all, at| separators(all, at.g, a, b)[0])
            }
            6 => means(store.bridges_var(from, to)?, move |all, at| separators(all, at.g, a, b)[1]),
            _ => means(self.sets[place], move |_, at| at.sets[place]),
        })
    }

    fn constraint(&mut self, rng: &mut Rng) -> Result<(Constraint, Meaning<bool>), Error> {
        if rng.bool() { self.on_ints(rng) } else { self.on_sets(rng) }
    }

    fn on_ints(&mut self, rng: &mut Rng) -> Result<(Constraint, Meaning<bool>), Error> {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
        let ((x, one), (y, other)) = (self.int(rng)?, self.int(rng)?);
        let pair = move |all: &Problem, at: &Point| [one(all, at), other(all, at)];
        let [a, b, c] = [(); 3].map(|()| rng.i64(-2..=2));
        type Test = fn(&i64, &i64) -> bool;
        let comparisons: [(_, Test); 6] = [
            (Equal, i64::eq),
            (NotEqual, i64::ne),
            (Less, i64::lt),
            (AtMost, i64::le),
            (Greater, i64::gt),
            (AtLeast, i64::ge),
        ];
        let (comparison, compare) = comparisons[rng.usize(..6)];
        let compares = move |[x, y]: [i64; 2]| compare(&(a * x + b * y), &c);
        Ok(match rng.u8(..10) {
            0 => means(Constraint::one_of(x, [a, b + 1, 1]), move |all, at| {
                [a, b + 1, 1].contains(&pair(all, at)[0])
            }),
            1 => means(Constraint::same(x, y), move |all, at| pair(all, at)[0] == pair(all, at)[1]),
            2 => {
                let (z, third) = self.int(rng)?;
                means(Constraint::all_different([x, y, z]), move |all, at| {
                    BTreeSet::from_iter(pair(all, at).into_iter().chain([third(all, at)])).len()
                        == 3
                })
            }
            3 => {
                let rows = [(); 5].map(|()| [rng.i64(0..3), rng.i64(-1..3)]);
                means(Constraint::table([x, y], rows), move |all, at| rows.contains(&pair(all, at)))
            }
            4 => {
                let ((p, first), (q, second)) = (self.boolean(rng)?, self.boolean(rng)?);
                means(Constraint::clause([(p, a > 0), (q, b > 0)]), move |all, at| {
                    first(all, at) == (a > 0) || second(all, at) == (b > 0)
                })
            }
            5 => means(Constraint::edge_ends(self.ints[0], x, y), move |all, at| {
                let arc = |(edge, tail, head)| [edge, tail, head].map(|it| it as i64);
                let [tail, head] = pair(all, at);
                all.arcs_of(at.g).map(arc).any(|arc| arc == [at.ints[0], tail, head])
            }),
            6 | 7 => {
                let (truth, is_true) = self.boolean(rng)?;
                means(
                    Constraint::linear_iff(truth, [(a, x), (b, y)], comparison, c),
                    move |all, at| is_true(all, at) == compares(pair(all, at)),
                )
            }
            _ => means(Constraint::linear([(a, x), (b, y)], comparison, c), move |all, at| {
                compares(pair(all, at))
            }),
        })
    }

    fn on_sets(&mut self, rng: &mut Rng) -> Result<(Constraint, Meaning<bool>), Error> {
        let [(s, one), (t, other), (u, third)] = [self.set(rng)?, self.set(rng)?, self.set(rng)?];
        let ((b, truth), (x, int), element) = (self.boolean(rng)?, self.int(rng)?, rng.u32(..3));
        type Test = fn([u32; 3], bool, i64, i64) -> bool;
        let (constraint, test): (_, Test) = match rng.u8(..14) {
            0 => (Constraint::contains(s, element), |[s, ..], _, _, e| has(s, e)),
            1 => (Constraint::lacks(s, element), |[s, ..], _, _, e| !has(s, e)),
            2 => (Constraint::contains_iff(b, s, element), |[s, ..], b, _, e| b == has(s, e)),
            3 => (Constraint::member(x, s), |[s, ..], _, x, _| has(s, x)),
            4 => (Constraint::member_iff(b, x, s), |[s, ..], b, x, _| b == has(s, x)),
            5 => (Constraint::subset(s, t), |[s, t, _], _, _, _| s & !t == 0),
            6 => (Constraint::subset_iff(b, s, t), |[s, t, _], b, _, _| b == (s & !t == 0)),
            7 => (Constraint::same_set(s, t), |[s, t, _], _, _, _| s == t),
            8 => (Constraint::union(s, t, u), |[s, t, u], _, _, _| s | t == u),
            9 => (Constraint::intersection(s, t, u), |[s, t, u], _, _, _| s & t == u),
            10 => (Constraint::disjoint(s, t), |[s, t, _], _, _, _| s & t == 0),
            11 => (Constraint::cardinality(s, 1..=2), |[s, ..], _, _, _| {
                (1..=2).contains(&s.count_ones())
            }),
            12 => (Constraint::select(b, s, t, u), |[s, t, u], b, _, _| u == if b { s } else { t }),
            _ => {
                // On three nodes, a connected set has a link for each member but one.
                return Ok(means(Constraint::region(self.sets[0]), |all, at| {
                    let links = all.edges.iter().map(|&(tail, head, _)| mask([tail, head]));
                    let inner = links.filter(|it| it.count_ones() == 2 && it & !at.sets[0] == 0);
                    BTreeSet::from_iter(inner).len() + 1 >= at.sets[0].count_ones() as usize
                }));
            }
        };
        Ok(means(constraint, move |all, at| {
            let sets = [&one, &other, &third].map(|value| value(all, at));
            test(sets, truth(all, at), int(all, at), element.into())
        }))
    }
}
