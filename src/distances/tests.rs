use fastrand::Rng;

use super::tree::OpenEdges;
use super::{DistanceTree, GoalTree, PathFinder, SimplePaths};
use crate::graph::testing::{change_an_edge, random_mixed_graph, town};
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId, Weight};
use crate::persistent::Bits;

/// The distances from the first node, by Bellman and Ford.
fn expected(graph: &Graph, direction: Direction, closed: &Bits) -> Vec<Option<Cost>> {
    let mut distances = vec![None; graph.node_count()];
    distances[0] = Some(0);
    for _ in graph.nodes() {
        for edge in graph.edges().filter(|edge| !closed.contains(edge.id.index())) {
            for (near, far) in graph.arcs(edge.id).map(|(a, b)| direction.orient(a, b)) {
                let through = distances[near.index()].map(|cost| cost + Cost::from(edge.weight));
                distances[far.index()] = through.into_iter().chain(distances[far.index()]).min();
            }
        }
    }
    distances
}

/// Where an open edge that leads away from `at` ends.
fn follow(graph: &Graph, closed: &Bits, at: NodeId, edge: EdgeId) -> NodeId {
    assert!(!closed.contains(edge.index()));
    graph.arcs(edge).find(|arc| arc.0 == at).unwrap().1
}

#[test]
fn a_repaired_tree_has_the_true_distances_and_names_those_that_moved() {
    let mut rng = Rng::with_seed(1);
    for round in 0..600 {
        let direction = [Direction::Forward, Direction::Backward][round % 2];
        let (mut graph, mut closed) = (random_mixed_graph(&mut rng, 1..=14), Bits::default());
        let mut tree = DistanceTree::new(&graph, NodeId::FIRST, direction, &closed);
        for _ in 0..25 {
            let old = tree.clone();
            let changed: Vec<_> = (0..rng.usize(..6))
                .map(|_| change_an_edge(&mut rng, &mut graph, &mut closed))
                .collect();
            let moved =
                tree.update(&OpenEdges { graph: &graph, closed: &closed }, &changed, &mut || false);
            let distances: Vec<_> = graph.nodes().map(|node| tree.distance(node)).collect();
            assert_eq!(distances, expected(&graph, direction, &closed));
            for node in tree.reached() {
                let mut path: Vec<_> = tree.path(&graph, node).collect();
                let (start, goal) = direction.orient(NodeId::FIRST, node);
                if direction == Direction::Forward {
                    path.reverse();
                }
                assert_eq!(path.iter().fold(start, |at, &e| follow(&graph, &closed, at, e)), goal);
                let weights = path.iter().map(|&edge| Cost::from(graph.weight(edge)));
                assert_eq!(Some(weights.sum()), tree.distance(node));
            }
            let differs = |&node: &NodeId| old.distance(node) != tree.distance(node);
            assert_eq!(moved, graph.nodes().filter(differs).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_zero_weight_cycle_does_not_hold_itself_up() {
    let graph = Graph::from_edges([(0, 1, 0), (1, 2, 0), (2, 1, 0)]).unwrap();
    let mut tree = DistanceTree::new(&graph, NodeId::FIRST, Direction::Forward, &Bits::default());
    let moved = tree.update(
        &OpenEdges { graph: &graph, closed: &Bits::full(1) },
        &[EdgeId::FIRST],
        &mut || false,
    );
    assert_eq!(moved, [1, 2].map(NodeId::new));
    assert_eq!(tree.distance(NodeId::new(2)), None);
}

#[test]
fn distances_may_exceed_any_weight() {
    let graph = Graph::from_edges([(0, 1, Weight::MAX), (1, 2, Weight::MAX)]).unwrap();
    let tree = DistanceTree::new(&graph, NodeId::FIRST, Direction::Forward, &Bits::default());
    assert_eq!(tree.distance(NodeId::new(2)), Some(2 * Cost::from(Weight::MAX)));
}

#[test]
fn a_goal_tree_follows_any_version_and_gives_shortest_simple_routes() {
    let (mut rng, mut finder, goal) = (Rng::with_seed(2), PathFinder::default(), NodeId::FIRST);
    for round in 0..1500 {
        let mut graph = random_mixed_graph(&mut rng, 1..=20);
        if round % 10 == 0 {
            let heavy =
                |_| (EdgeId::new(rng.usize(..graph.edge_count())), Weight::MAX >> rng.u8(..2));
            for (edge, weight) in (0..6).map(heavy).collect::<Vec<_>>() {
                graph.set_weight(edge, weight).unwrap();
            }
        }
        let mut tree = GoalTree::new(&graph, &Bits::default(), goal);
        let mut versions = vec![(graph, Bits::default())];
        for _ in 0..30 {
            let back = if rng.u8(..5) == 0 { rng.usize(..versions.len()) } else { 0 };
            let (mut graph, mut closed) = versions[versions.len() - 1 - back].clone();
            (0..rng.u8(..4)).for_each(|_| _ = change_an_edge(&mut rng, &mut graph, &mut closed));
            tree.follow(&graph, &closed);
            let distances = expected(&graph, Direction::Backward, &closed);
            let start = NodeId::new(rng.usize(..graph.node_count()));
            let open = graph.out_edges(start).filter(|(edge, _)| !closed.contains(edge.index()));
            let through = |(edge, head): (EdgeId, NodeId)| {
                let mut closed = closed.clone();
                closed.set(edge.index(), true);
                let back = (start == goal).then(|| expected(&graph, Direction::Backward, &closed));
                let rest = back.as_ref().unwrap_or(&distances)[head.index()]?;
                Some(rest + Cost::from(graph.weight(edge)))
            };
            let shortest = open.filter_map(through).min();
            if rng.bool() {
                let bound = tree.lower_bound(start, &mut || false).unwrap();
                assert!(
                    bound.unwrap_or(Cost::MAX) <= distances[start.index()].unwrap_or(Cost::MAX)
                );
            }
            let cutoff =
                [Cost::MAX, shortest.unwrap_or(9) / Cost::from(rng.u8(1..3))][rng.usize(..5) / 4];
            let route = tree.route(&mut finder, start, cutoff, &mut || false).unwrap();
            assert_eq!(route.as_ref().map(|route| route.1), shortest.filter(|&cost| cost < cutoff));
            if let Some((edges, cost)) = route {
                let mut nodes = vec![start];
                for &edge in &edges {
                    let head = follow(&graph, &closed, nodes[nodes.len() - 1], edge);
                    assert_eq!(edges.iter().filter(|&&other| other == edge).count(), 1);
                    assert!(!nodes[usize::from(start == goal)..].contains(&head));
                    nodes.push(head);
                }
                assert_eq!(nodes.last(), Some(&goal));
                assert_eq!(edges.iter().map(|&e| Cost::from(graph.weight(e))).sum::<Cost>(), cost);
                let bound = tree.lower_bound(start, &mut || false).unwrap();
                assert!(start == goal || cost >= Weight::MAX.into() || bound == Some(cost));
            }
            versions.push((graph, closed));
        }
    }
}

#[test]
fn a_goal_tree_grows_as_far_as_the_start_and_mends_a_closure_where_it_is() {
    let side = 200;
    let mut rng = Rng::with_seed(3);
    let beside = (0..side * side).flat_map(|cell| [(cell, cell + 1), (cell, cell + side)]);
    let streets = beside.filter(|&(a, b)| b < side * side && (b == a + side || b % side > 0));
    let edges = streets.flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| (a, b, rng.u64(10..30)));
    let (graph, mut closed) = (Graph::from_edges(edges).unwrap(), Bits::default());
    let cell = |x: usize| graph.node(&(x * side + x).to_string()).unwrap();
    let (mut tree, mut finder) = (GoalTree::new(&graph, &closed, cell(0)), PathFinder::default());
    tree.lower_bound(cell(10), &mut || false).unwrap();
    assert!(tree.settled() < 400, "{}", tree.settled());

    let mut route = |closed: &Bits, start| {
        tree.follow(&graph, closed);
        let before = finder.work();
        let (edges, _) = tree.route(&mut finder, start, Cost::MAX, &mut || false).unwrap().unwrap();
        (edges, finder.work() - before)
    };
    let (mut edges, first_work) = route(&closed, cell(150));
    assert!(first_work > 20_000);
    let mut work = 0;
    for _ in 0..100 {
        let start = graph.ends(edges[0]).1;
        assert_eq!(route(&closed, start).1, 0);
        closed.set(edges[2].index(), true);
        let (detour, spent) = route(&closed, start);
        (edges, work) = (detour, work + spent);
    }
    assert!(work < first_work / 4, "{work} against {first_work}");
}

#[test]
fn a_goal_tree_gives_shortest_routes_to_a_goal_that_wanders() {
    let (mut rng, mut finder, mut kept) = (Rng::with_seed(4), PathFinder::default(), 0);
    for round in 0..60 {
        let ring = (0..60).flat_map(|node| [1, 2, 58, 59].map(|step| (node, (node + step) % 60)));
        let mut graph = Graph::from_edges(ring.map(|(a, b)| (a, b, rng.u64(..5)))).unwrap();
        for node in (0..60).step_by(2).filter(|_| round % 2 == 0).map(NodeId::new) {
            graph.add_link(node, graph.out_edges(node).map(|arc| arc.1).max().unwrap(), 1).unwrap();
        }
        let (mut closed, mut ends) = (Bits::default(), [NodeId::new(55), NodeId::FIRST]);
        let mut tree = GoalTree::new(&graph, &closed, ends[1]);
        for _ in 0..40 {
            for end in &mut ends {
                let next = rng.choice(graph.out_edges(*end)).filter(|_| rng.u8(..3) == 0);
                *end = next.map_or(*end, |(_, head)| head);
            }
            (0..rng.u8(..2)).for_each(|_| _ = change_an_edge(&mut rng, &mut graph, &mut closed));
            let [start, goal] = ends;
            tree.follow(&graph, &closed);
            let route =
                tree.route_to(&mut finder, (start, goal), Cost::MAX, &mut || false).unwrap();
            let mut new = GoalTree::new(&graph, &closed, goal);
            let expected = new.route(&mut finder, start, Cost::MAX, &mut || false).unwrap();
            assert_eq!(route.as_ref().map(|route| route.1), expected.map(|route| route.1));
            let Some((edges, cost)) = route else { continue };
            let step = |(at, sum): (NodeId, Cost), &edge: &EdgeId| {
                (follow(&graph, &closed, at, edge), sum + Cost::from(graph.weight(edge)))
            };
            assert_eq!(edges.iter().fold((start, 0), step), (goal, cost));
            kept += usize::from(tree.goal() != goal);
        }
    }
    assert!(kept > 200, "{kept}");
}

/// Each simple path or cycle as its cost and its set of edges.
fn all_routes(graph: &Graph, closed: &Bits, start: NodeId) -> Vec<(Cost, Vec<EdgeId>)> {
    let (mut routes, mut open) = (Vec::new(), vec![(vec![start], Vec::new())]);
    while let Some((nodes, edges)) = open.pop() {
        for (edge, head) in graph.out_edges(nodes[nodes.len() - 1]) {
            if closed.contains(edge.index()) || edges.contains(&edge) {
                continue;
            }
            let mut edges = [&edges[..], &[edge]].concat();
            if head == NodeId::FIRST {
                edges.sort_unstable();
                routes.push((edges.iter().map(|&e| Cost::from(graph.weight(e))).sum(), edges));
            } else if !nodes.contains(&head) {
                open.push(([&nodes[..], &[head]].concat(), edges));
            }
        }
    }
    routes.sort();
    routes.dedup();
    routes
}

#[test]
fn simple_paths_come_once_each_and_cheapest_first_however_they_are_interrupted() {
    let (mut rng, mut total, goal) = (Rng::with_seed(5), 0, NodeId::FIRST);
    for round in 0..1000 {
        let (mut graph, mut closed) = (random_mixed_graph(&mut rng, 1..=7), Bits::default());
        (0..3).for_each(|_| _ = change_an_edge(&mut rng, &mut graph, &mut closed));
        for edge in graph.edge_ids().filter(|edge| round % 8 == 0 && edge.index() % 3 > 0) {
            graph.set_weight(edge, Weight::MAX >> rng.u8(..3)).unwrap();
        }
        let start = NodeId::new(rng.usize(..graph.node_count()));
        let (mut paths, mut found) = (SimplePaths::new(&graph, &closed, start, goal), Vec::new());
        loop {
            let Ok(next) = paths.next(&mut || rng.u8(..9) == 0) else { continue };
            let Some((mut edges, cost)) = next else { break };
            assert_eq!(edges.iter().fold(start, |at, &e| follow(&graph, &closed, at, e)), goal);
            edges.sort_unstable();
            found.push((cost, edges));
        }
        assert!(found.is_sorted_by_key(|route| route.0));
        found.sort();
        assert_eq!(found, all_routes(&graph, &closed, start));
        total += found.len();
    }
    assert!(total > 5000, "{total}");
}

#[test]
fn a_further_simple_path_costs_about_its_length_even_with_the_goal_in_a_dead_end() {
    let mut graph = town(&mut Rng::with_seed(6), 60);
    let goal = graph.add_node("goal").unwrap();
    graph.add_link(NodeId::new(3000), goal, 1).unwrap();
    let mut paths = SimplePaths::new(&graph, &Bits::default(), NodeId::new(659), goal);
    let length = paths.next(&mut || false).unwrap().unwrap().0.len();
    let first_work = paths.work();
    (0..200).for_each(|_| assert!(paths.next(&mut || false).unwrap().is_some()));
    assert!(paths.work() - first_work < 200 * 2 * length, "{}", paths.work() - first_work);
}
