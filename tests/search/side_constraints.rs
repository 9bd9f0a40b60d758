//! Shapes with a side constraint that their cheapest solution is far from meeting, on a map.

use fastrand::Rng;
use unprune::Comparison::{AtLeast, AtMost, Equal};
use unprune::{Column, Constraint, Error, GraphBuilder, NodeId, Store, Sum, Verdict};

use crate::roads::cost;

const SIDE: usize = 30;

fn at(x: usize, y: usize) -> NodeId {
    NodeId::new(y * SIDE + x)
}

/// Two-way streets, each with a fuel, and three far corners with a station.
fn town(constraints: impl IntoIterator<Item = Constraint>) -> Result<Store, Error> {
    let (mut rng, mut builder) = (Rng::with_seed(1), GraphBuilder::numbered(SIDE * SIDE)?);
    let (fuel, station) = (builder.add_attribute("fuel"), builder.add_attribute("station"));
    let across = (1..SIDE * SIDE).filter(|node| node % SIDE != 0).map(|node| (node - 1, node));
    for (a, b) in across.chain((SIDE..SIDE * SIDE).map(|node| (node - SIDE, node))) {
        let edge = builder.add_link(NodeId::new(a), NodeId::new(b), rng.u64(10..30))?;
        builder.set_value(fuel, edge, rng.i64(10..30))?;
    }
    for corner in [at(28, 3), at(3, 28), at(27, 15)] {
        builder.set_value(station, corner, 1)?;
    }
    let mut store = Store::new(builder.build());
    constraints.into_iter().try_for_each(|constraint| store.post(constraint).map(drop))?;
    Ok(store)
}

fn shapes() -> [Vec<Constraint>; 6] {
    let (a, b, c, d) = (at(5, 5), at(20, 20), at(20, 5), at(5, 20));
    [
        vec![Constraint::path(a, b), Constraint::require_node(c)],
        vec![Constraint::cycle(a)],
        vec![Constraint::any_cycle()],
        vec![Constraint::tree(), Constraint::require_node(a), Constraint::require_node(b)],
        vec![Constraint::disjoint_edges(2, a, b)],
        vec![Constraint::reach(a, b), Constraint::reach(c, d)],
    ]
}

#[test]
fn each_shape_finds_a_solution_that_is_far_from_its_cheapest() -> Result<(), Error> {
    let graph = town([])?.graph().clone();
    let (fuel, station) = (graph.column("fuel")?, graph.column("station")?);
    let sides: [&[(Column, _, Sum)]; 3] = [
        &[(Column::Weight, Equal, 2500)],
        &[(fuel, AtLeast, 2400), (Column::Weight, AtMost, 2200)],
        &[(station, AtLeast, 2)],
    ];
    for (shape, side) in shapes().iter().flat_map(|shape| sides.map(|side| (shape, side))) {
        let limits = side.iter().map(|&(column, how, sum)| Constraint::total(column, how, sum));
        let store = town(shape.iter().cloned().chain(limits))?;
        let outcome = store.search().node_limit(5000).first()?;
        let solution = outcome.solution().unwrap_or_else(|| panic!("{shape:?} {side:?}"));
        for &(column, how, limit) in side {
            let sum =
                graph.values(column)?.sum(solution.nodes().to_vec(), solution.edges().to_vec());
            assert!(sum == limit || how == if sum > limit { AtLeast } else { AtMost });
        }
    }
    Ok(())
}

#[test]
fn a_plan_that_just_meets_a_lower_limit_on_its_cost_needs_no_other_proof() -> Result<(), Error> {
    let long = Constraint::total(Column::Weight, AtLeast, 2000);
    let outcome = town([Constraint::cycle(at(5, 5)), long])?.search().node_limit(5000).best()?;
    assert_eq!((outcome.verdict(), cost(&outcome)), (Verdict::Optimal, Some(2000)));
    Ok(())
}

#[test]
fn pairs_that_cross_share_their_ways_and_those_that_are_apart_do_not() -> Result<(), Error> {
    let best = |constraints: Vec<_>| {
        let outcome = town(constraints)?.search().node_limit(200).best()?;
        assert_eq!(outcome.verdict(), Verdict::Optimal);
        Ok::<_, Error>(cost(&outcome).unwrap())
    };
    let pairs = [(at(1, 1), at(20, 20)), (at(20, 1), at(1, 20)), (at(28, 28), at(28, 26))];
    let reach = |&(from, to): &(NodeId, NodeId)| Constraint::reach(from, to);
    let ends = pairs[..2].iter().flat_map(|&(a, b)| [a, b]).map(Constraint::require_node);
    let joined = best(ends.chain([Constraint::tree()]).collect())?;
    assert_eq!(best(pairs.iter().map(reach).collect())?, joined + best(vec![reach(&pairs[2])])?);
    Ok(())
}

#[test]
fn the_cheapest_cycles_anywhere_go_round_one_block() -> Result<(), Error> {
    let store = town([Constraint::any_cycle()])?;
    let street = |a, b| store.graph().edges_between(a, b).next().map(|it| store.graph().edge(it));
    let mut blocks = Vec::new();
    for (x, y) in (1..SIDE).flat_map(|x| (1..SIDE).map(move |y| (x, y))) {
        let corners = [at(x, y), at(x - 1, y), at(x - 1, y - 1), at(x, y - 1), at(x, y)];
        let weights = corners.windows(2).map(|it| street(it[0], it[1]).unwrap().unwrap().weight);
        blocks.push(u128::from(weights.sum::<u64>()));
    }
    blocks.sort_unstable();
    let ranking = store.search().node_limit(200).top(3)?;
    assert!(ranking.complete && ranking.solutions.iter().map(|it| it.cost()).eq(blocks.drain(..3)));
    Ok(())
}
