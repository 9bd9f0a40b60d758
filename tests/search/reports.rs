//! What people have asked of other graph libraries and solvers, each within a limit on the work.

use std::collections::BTreeSet;

use unprune::Comparison::{AtMost, Equal};
use unprune::{Constraint, Cost, Error, Graph, NodeId, Store, Sum, Verdict, Weight};

use crate::boards::{SEA, Slitherlink, board, crossing, pieces, reserve, tile_map};
use crate::roads::cost;

/// The edges of a graph as `(tail, head, weight, fuel)`, in both directions.
fn arcs(graph: &Graph) -> Result<Vec<(usize, usize, Weight, usize)>, Error> {
    let fuel = graph.values(graph.column("fuel")?)?;
    let both_ways = graph.edges().flat_map(|edge| {
        let (a, b, fuel) = (edge.tail.index(), edge.head.index(), fuel.edge(edge.id) as usize);
        [(a, b, edge.weight, fuel), (b, a, edge.weight, fuel)]
    });
    Ok(both_ways.collect())
}

#[test]
fn a_path_within_a_second_resource_is_proved_at_every_limit() -> Result<(), Error> {
    let store = crossing(10, 1)?;
    let (fuel, arcs) = (store.graph().column("fuel")?, arcs(store.graph())?);
    // For each amount of fuel, the least weight at which it gets to each node.
    let mut least: Vec<[Option<Cost>; 100]> = Vec::new();
    for limit in 0..320_usize {
        let mut row = [None; 100];
        row[0] = Some(0);
        for &(tail, head, weight, used) in &arcs {
            let before = limit.checked_sub(used).and_then(|left| least[left][tail]);
            row[head] = row[head].into_iter().chain(before.map(|it| it + Cost::from(weight))).min();
        }
        least.push(row);
    }
    for limit in (120..320).step_by(20) {
        let search = store.search().assuming(Constraint::total(fuel, AtMost, limit as Sum));
        let outcome = search.node_limit(100).best()?;
        assert!(matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible));
        assert_eq!(cost(&outcome), least[limit][99]);
    }
    assert!(BTreeSet::from_iter(least[120..].iter().map(|row| row[99])).len() > 5);
    Ok(())
}

#[test]
fn the_ten_cheapest_paths_of_a_grid_take_a_search_node_each() -> Result<(), Error> {
    let store = crossing(30, 1)?;
    let ranking = store.search().node_limit(11).top(10)?;
    let costs = Vec::from_iter(ranking.solutions.iter().map(|path| path.cost()));
    assert!(ranking.complete);
    // As NetworkX's `shortest_simple_paths` gives them.
    assert_eq!(costs, [443, 445, 445, 446, 447, 448, 449, 450, 450, 451]);
    Ok(())
}

#[test]
fn two_paths_that_share_no_edge_cost_what_a_flow_does() -> Result<(), Error> {
    for seed in 0..5 {
        let mut store = Store::new(board(6, seed)?);
        let arcs = arcs(store.graph())?.into_iter();
        let mut residual = Vec::from_iter(arcs.map(|(a, b, weight, _)| (a, b, weight as i64)));
        let mut augment = || {
            let mut ways = [(i64::MAX / 2, 0); 36];
            ways[7].0 = 0;
            for (arc, &(a, b, weight)) in (0..36).flat_map(|_| residual.iter().enumerate()) {
                if ways[a].0 + weight < ways[b].0 {
                    ways[b] = (ways[a].0 + weight, arc);
                }
            }
            let mut at = 28;
            while at != 7 {
                let (a, b, weight) = residual[ways[at].1];
                (residual[ways[at].1], at) = ((b, a, -weight), a);
            }
            ways[28].0 as Cost
        };
        store.post(Constraint::disjoint_edges(2, NodeId::new(7), NodeId::new(28)))?;
        let outcome = store.search().node_limit(10).best()?;
        assert_eq!(
            (outcome.verdict(), cost(&outcome)),
            (Verdict::Optimal, Some(augment() + augment()))
        );
    }
    Ok(())
}

#[test]
fn the_cheapest_connected_reserve_is_proved() -> Result<(), Error> {
    let store = reserve(10, 1)?;
    let price = store.graph().column("price")?;
    let outcome = store.search().minimizing(price).node_limit(200_000).best()?;
    // CP-SAT proves the same value.
    assert_eq!((outcome.verdict(), outcome.value()), (Verdict::Optimal, Some(54)));
    assert_eq!(
        pieces(10, |cell| outcome.solution().unwrap().nodes().contains(&NodeId::new(cell))),
        1
    );
    Ok(())
}

#[test]
fn a_board_is_cut_into_connected_districts_of_equal_size() -> Result<(), Error> {
    let mut store = Store::new(board(8, 0)?);
    let mut model = store.begin();
    let districts = (0..4).map(|_| model.set_var(0..64)).collect::<Result<Vec<_>, _>>()?;
    for (place, &district) in districts.iter().enumerate() {
        model.post(Constraint::region(district))?;
        let size = model.size_var(district)?;
        model.post(Constraint::linear([(1, size)], Equal, 16))?;
        for &other in &districts[..place] {
            model.post(Constraint::disjoint(district, other))?;
        }
    }
    store.commit(model)?;
    let solution = store.search().node_limit(200_000).first()?.into_solution().unwrap();
    let mut covered = BTreeSet::new();
    for district in districts {
        let cells = solution.set(district)?;
        assert_eq!((cells.len(), pieces(8, |cell| cells.contains(&(cell as u32)))), (16, 1));
        covered.extend(cells);
    }
    assert_eq!(covered.len(), 64);
    Ok(())
}

#[test]
fn each_seed_gives_another_connected_map_of_tiles() -> Result<(), Error> {
    let (store, tiles) = tile_map(16)?;
    let map = |seed| -> Result<Vec<i64>, Error> {
        let solution = store.search().node_limit(20_000).sample(seed)?.into_solution().unwrap();
        tiles.iter().map(|&tile| solution.int(tile)).collect()
    };
    let maps = (0..6).map(map).collect::<Result<Vec<_>, _>>()?;
    for (seed, one) in maps.iter().enumerate() {
        assert_eq!((pieces(16, |cell| one[cell] != SEA), one[0] != SEA), (1, true));
        // Most tiles are sea or beach, so unrelated maps agree on nearly half of them.
        for other in &maps[..seed] {
            assert!(one.iter().zip(other).filter(|(a, b)| a != b).count() > 256 / 3);
        }
    }
    assert_eq!(map(3)?, maps[3]);
    Ok(())
}

#[test]
fn large_maps_differ_all_over() -> Result<(), Error> {
    let (store, tiles) = tile_map(60)?;
    let map =
        |seed| store.search().node_limit(20_000).sample(seed).unwrap().into_solution().unwrap();
    let (one, other) = (map(1), map(2));
    for quarter in tiles.chunks(900) {
        assert!(quarter.iter().filter(|&&it| one.int(it) != other.int(it)).count() > 900 / 3);
    }
    Ok(())
}

#[test]
fn a_slitherlink_is_shown_to_be_unique_or_not() -> Result<(), Error> {
    let puzzle = Slitherlink::new(10, 1)?;
    let unique = puzzle.with_clues(|square| square % 3 != 0)?;
    let count = unique.search().node_limit(20_000).count(2)?;
    assert_eq!((count.graphs, count.complete), (1, true));
    let mut edges =
        unique.search().node_limit(20_000).first()?.solution().unwrap().edges().to_vec();
    edges.sort();
    assert_eq!(edges, puzzle.answer);
    let ambiguous = puzzle.with_clues(|square| square % 3 == 0)?;
    assert_eq!(ambiguous.search().node_limit(20_000).top(2)?.solutions.len(), 2);
    Ok(())
}
