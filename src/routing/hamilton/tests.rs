use fastrand::Rng;

use super::model::Tour;
use super::paths::{Paths, Verdict};
use super::sweep::Sweep;
use super::{connectivity, solve};
use crate::graph::{EdgeId, Graph, NodeId, Weight};
use crate::routing::compact::Vertex;
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;
use crate::routing::testing::{Case, Recorder, graph_of};

type Pairs = Vec<(usize, usize)>;

fn weighted(nodes: usize, pairs: &[(usize, usize)], mut weight: impl FnMut() -> Weight) -> Graph {
    graph_of(nodes, pairs.iter().map(|&(tail, head)| (tail, head, weight())))
}

fn both_ways(pairs: Pairs) -> Pairs {
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect()
}

/// A route through all nodes, from the first to the one at `goal`.
fn through_all(graph: Graph, goal: usize) -> Case {
    let visit: Vec<_> = (1..graph.node_count()).filter(|&node| node != goal).collect();
    Case::new(graph, 0, goal, &visit)
}

/// A cycle through all nodes of a graph with unit weights, renumbered at random.
fn shuffled(mut pairs: Pairs, rng: &mut Rng) -> Case {
    let count = pairs.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap();
    let mut names: Vec<_> = (0..count).collect();
    rng.shuffle(&mut names);
    rng.shuffle(&mut pairs);
    let pairs: Pairs = pairs.into_iter().map(|(a, b)| (names[a], names[b])).collect();
    through_all(weighted(count, &pairs, || 1), 0)
}

fn random_case(rng: &mut Rng, most_nodes: usize) -> Case {
    let count = rng.usize(2..=most_nodes);
    let (two_way, heaviest) = (rng.u8(..=5), [0, 0, 5][rng.usize(..3)]);
    let mut pairs = Pairs::new();
    for _ in 0..rng.usize(2 * count..=(5 - usize::from(two_way) / 2) * count) {
        let (tail, head) = (rng.usize(..count), rng.usize(..count));
        pairs.push((tail, head));
        pairs.extend((rng.u8(..4) < two_way).then_some((head, tail)));
    }
    let lightest = [0, 1_000_000, Weight::MAX - 5][rng.usize(..3)];
    let graph = weighted(count, &pairs, || lightest + rng.u64(..=heaviest));
    let mut case = through_all(graph, if rng.bool() { 0 } else { count - 1 });
    let share = rng.u8(..2);
    case.closed = (0..pairs.len()).filter(|_| rng.u8(..10) < share).collect();
    for _ in 0..[0, 0, 1, 2, 3][rng.usize(..5)] {
        let edge = EdgeId::new(rng.usize(..pairs.len()));
        if !case.closed.contains(edge.index()) && !case.required.contains(&edge) {
            case.required.push(edge);
        }
    }
    case
}

fn run(case: &Case, patience: usize, wants_any: bool) -> (Ending, Recorder) {
    let recorder = Recorder { wants_any, ..Recorder::new(patience) };
    case.run(&|edges| case.cost_of(edges), recorder, &mut |it| solve(&case.problem(), it))
}

/// Whether a cycle through all nodes exists, decided within `polls` questions to the monitor. These
/// come at a fixed number of steps, so they measure work.
#[track_caller]
fn has_cycle(case: &Case, polls: usize) -> bool {
    let (ending, recorder) = run(case, polls, false);
    assert_eq!(ending, Ending::Exhausted);
    recorder.best().is_some()
}

fn ring(count: usize) -> Pairs {
    (0..count).map(|node| (node, (node + 1) % count)).collect()
}

fn generalised_petersen(count: usize, skip: usize) -> Pairs {
    let inner = |node| [(node, count + node), (count + node, count + (node + skip) % count)];
    both_ways(ring(count).into_iter().chain((0..count).flat_map(inner)).collect())
}

/// The squares of a board, joined by moves of so many rows down and columns across.
fn board(rows: usize, columns: usize, moves: &[(usize, isize)]) -> Pairs {
    let pairs = (0..rows * columns).flat_map(|square| {
        moves.iter().filter_map(move |&(down, across)| {
            let row = square / columns + down;
            let column = (square % columns).checked_add_signed(across)?;
            (row < rows && column < columns).then_some((square, row * columns + column))
        })
    });
    both_ways(pairs.collect())
}

const KNIGHT: [(usize, isize); 4] = [(1, 2), (1, -2), (2, 1), (2, -1)];
const GRID: [(usize, isize); 2] = [(0, 1), (1, 0)];

#[test]
fn tiny_multigraphs_agree_with_trying_every_path() {
    let mut rng = Rng::with_seed(1);
    let mut solvable = 0;
    for _ in 0..5000 {
        let case = random_case(&mut rng, 8);
        case.check_route(&mut |recorder| solve(&case.problem(), recorder));
        let (ending, any) = run(&case, usize::MAX, true);
        assert_eq!(any.best().is_some(), case.optimum().is_some(), "{case:?}");
        assert!(any.best().is_some() || ending == Ending::Exhausted, "{case:?}");
        solvable += usize::from(any.best().is_some());
    }
    assert!((1000..4000).contains(&solvable), "{solvable}");
}

#[test]
fn the_sweep_alone_decides_every_model() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..4000 {
        let case = random_case(&mut rng, 11);
        let (tour, solvable) = (Tour::new(&case.problem()).unwrap(), case.optimum().is_some());
        let mut recorder = Recorder::new(usize::MAX);
        let meter = &mut Meter::new(&mut recorder);
        let models = tour.models(meter).unwrap();
        for model in models.iter().flatten() {
            let (paths, mut sweep) = (&mut Paths::new(model), Sweep::default());
            if paths.take_required().is_err()
                || !connectivity::allows_a_cycle(paths, meter).unwrap()
            {
                assert!(!solvable, "{case:?}");
                continue;
            }
            // Short runs from changing origins have to share their dead ends correctly.
            let verdict = (1..).find_map(|effort| {
                let origin = Vertex::new(rng.usize(..model.vertex_count));
                sweep.run(paths, origin, 4 * effort, meter).err()
            });
            match verdict {
                Some(Verdict::Found(links)) => {
                    assert!(case.cost_of(&model.route(&links)).is_some())
                }
                _ => assert!(!solvable, "{case:?}"),
            }
        }
    }
}

#[test]
fn an_order_or_an_optional_node_is_declined_until_its_edges_close() {
    let mut case = through_all(weighted(4, &[(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)], || 1), 0);
    case.order = vec![(NodeId::new(1), NodeId::new(2))];
    assert_eq!(run(&case, usize::MAX, false).0, Ending::Declined);
    case.order.clear();
    case.visit.pop();
    assert_eq!(run(&case, usize::MAX, false).0, Ending::Declined);
    case.closed = [3, 4].into_iter().collect();
    let (ending, recorder) = run(&case, usize::MAX, false);
    assert_eq!((ending, recorder.best()), (Ending::Exhausted, Some(3)));
}

#[test]
fn unequal_weights_get_limited_effort_unless_any_solution_will_do() {
    let mut weights = 1..;
    let graph = weighted(802, &generalised_petersen(401, 2), || weights.next().unwrap());
    let case = through_all(graph, 0);
    assert_eq!(run(&case, usize::MAX, false).0, Ending::Declined);
    assert_eq!(run(&case, usize::MAX, true).0, Ending::Exhausted);
}

/// Bondy (1972): with a skip of 2, there is a cycle unless the count is 5 modulo 6.
#[test]
fn generalised_petersen_graphs_are_decided_quickly() {
    let mut rng = Rng::with_seed(3);
    for count in 5..80 {
        let case = shuffled(generalised_petersen(count, 2), &mut rng);
        assert_eq!(has_cycle(&case, 200), count % 6 != 5, "{count}");
    }
}

/// Schwenk (1991) says which boards have a closed tour.
#[test]
fn knights_tours_exist_on_the_right_boards() {
    let mut rng = Rng::with_seed(4);
    let with = [(3, 10), (5, 6), (8, 8), (3, 40), (50, 50)].map(|size| (size, true));
    let without = [(3, 8), (4, 5), (4, 8), (7, 7), (31, 31)].map(|size| (size, false));
    for ((rows, columns), exists) in with.into_iter().chain(without) {
        let case = shuffled(board(rows, columns, &KNIGHT), &mut rng);
        assert_eq!(has_cycle(&case, 1000), exists, "{rows} by {columns}");
    }
}

#[test]
fn a_cycle_hidden_among_random_edges_is_found() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..3 {
        let mut nodes: Vec<_> = (0..2000).collect();
        rng.shuffle(&mut nodes);
        let chords = nodes.chunks(2).map(|pair| (pair[0], pair[1]));
        let cubic = both_ways(ring(2000).into_iter().chain(chords).collect());
        assert!(has_cycle(&shuffled(cubic, &mut rng), 2000));
        let extra: Pairs = (0..4000).map(|_| (rng.usize(..2000), rng.usize(..2000))).collect();
        assert!(has_cycle(&shuffled([ring(2000), extra].concat(), &mut rng), 2000));
    }
}

#[test]
fn long_thin_graphs_take_about_linear_work() {
    let mut rng = Rng::with_seed(6);
    let (ladder, prism) = (board(2, 10_000, &GRID), generalised_petersen(10_000, 1));
    for pairs in [ring(20_000), both_ways(ring(100_000)), ladder, prism] {
        assert!(has_cycle(&shuffled(pairs, &mut rng), 1000));
    }
}
