//! A retraction under a limit withdraws about what it frees.

use fastrand::Rng;
use unprune::{
    Column, Comparison, Constraint, EdgeId, Error, Graph, Handle, NodeId, Presence, Store, oracle,
};

use crate::support::{edge, grid, node};

const SIDE: usize = 40;
const START: NodeId = node(10 * SIDE + 8);
const GOAL: NodeId = node(28 * SIDE + 30);

/// Streets with a length and a time, which have little to do with each other.
fn town(rng: &mut Rng) -> Result<(Graph, Column), Error> {
    let mut graph = grid(SIDE);
    let time = graph.add_attribute("time");
    for road in (0..graph.edge_count()).map(edge) {
        graph.set_weight(road, rng.u64(50..150))?;
        graph.set_value(time, road, rng.i64(50..150))?;
    }
    Ok((graph, time))
}

/// A path with a tenth to spare, the handle of its budget, that limit, and the shortest route.
fn limited(graph: Graph) -> Result<(Store, Handle, u128, Vec<EdgeId>), Error> {
    let mut store = Store::new(graph);
    store.post(Constraint::path(START, GOAL))?;
    let shortest = store.search().best()?.into_solution().unwrap();
    let limit = shortest.cost() * 11 / 10;
    let budget = store.post(Constraint::budget(limit))?;
    Ok((store, budget, limit, shortest.edges().into()))
}

/// Holds a step to four times what it frees, plus 100, and gives what it frees.
#[track_caller]
fn repairs<T>(store: &mut Store, step: impl FnOnce(&mut Store) -> Result<T, Error>) -> u64 {
    let before = store.stats();
    step(store).unwrap();
    let withdrawn = store.stats().facts_withdrawn - before.facts_withdrawn;
    let freed = withdrawn - (store.stats().facts_rederived - before.facts_rederived);
    assert!(withdrawn <= 4 * freed + 100, "{withdrawn} withdrawn to free {freed}");
    freed
}

#[test]
fn closures_of_any_age_and_place_are_repaired() -> Result<(), Error> {
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let (mut store, budget, limit, route) = limited(town(&mut rng)?.0)?;
        let mut edges = rng.choose_multiple(store.domains()?.edges(Presence::Open), 10);
        edges.extend(rng.choose_multiple(store.domains()?.edges(Presence::Out), 10));
        edges.extend(rng.choose_multiple(route, 10));
        let post = |road| store.try_post(Constraint::forbid_edge(road)).ok();
        let mut closures: Vec<_> = edges.into_iter().filter_map(post).collect();
        if seed % 2 == 1 {
            store.retract(budget)?;
            store.post(Constraint::budget(limit))?;
        }
        rng.shuffle(&mut closures);
        let freed: u64 =
            closures.into_iter().map(|it| repairs(&mut store, |store| store.retract(it))).sum();
        assert!(freed > 100, "{freed}");
        assert_eq!(oracle::check(&store), Ok(()));
    }
    Ok(())
}

#[test]
fn a_closure_that_was_posted_on_an_excluded_road_is_heeded() -> Result<(), Error> {
    let (mut store, _, limit, _) = limited(town(&mut Rng::with_seed(1))?.0)?;
    let ferry = store.add_node("ferry")?;
    let first = store.add_edge(START, ferry, 0)?;
    let second = store.add_edge(ferry, node(35 * SIDE + 5), (limit / 100) as u64)?;
    let older = store.post(Constraint::forbid_edge(first))?;
    let excluded = store.domains()?.edges(Presence::Out).count();
    store.post(Constraint::forbid_edge(second))?;
    assert!(repairs(&mut store, |store| store.retract(older)) < 3);
    assert!(store.domains()?.edges(Presence::Out).count() + 3 > excluded);
    Ok(())
}

#[test]
fn a_second_limit_keeps_what_it_excludes_too() -> Result<(), Error> {
    let mut rng = Rng::with_seed(5);
    let (graph, time) = town(&mut rng)?;
    let (store, budget, limit, route) = limited(graph)?;
    let taken = store.graph().values(time)?.sum([], route.iter().copied());
    for second in
        [Constraint::budget(limit + 20), Constraint::total(time, Comparison::AtMost, taken)]
    {
        let mut store = store.clone();
        store.post(second)?;
        for &road in &route[..5] {
            repairs(&mut store, |store| store.set_value("time", road, 40));
            repairs(&mut store, |store| store.set_weight(road, 50));
        }
        assert!(repairs(&mut store, |store| store.retract(budget)) > 0);
        assert_eq!(oracle::check(&store), Ok(()));
    }
    Ok(())
}

#[test]
fn a_start_that_moves_keeps_what_is_still_out_of_reach() -> Result<(), Error> {
    let (mut store, _, _, route) = limited(town(&mut Rng::with_seed(6))?.0)?;
    let mut path = store.constraints().next().unwrap().0;
    for &road in &route[..10] {
        let here = store.graph().edge(road)?.head;
        repairs(&mut store, |store| {
            store.replace(path, Constraint::path(here, GOAL)).map(|it| path = it)
        });
    }
    assert_eq!(oracle::check(&store), Ok(()));
    Ok(())
}

#[test]
fn a_long_forced_stretch_stays_when_one_node_of_it_is_freed() -> Result<(), Error> {
    let road = (0..200).map(|at| (at, at + 1, 1));
    let bypasses = [(20, 22, 2), (179, 181, 2), (0, 200, 500), (7, 5, 0)];
    let mut store = Store::new(Graph::from_edges(road.chain(bypasses))?);
    let closures = [200, 201].map(|at| store.post(Constraint::forbid_edge(edge(at))).unwrap());
    store.post(Constraint::budget(250))?;
    store.post(Constraint::path(node(0), node(200)))?;
    for closure in closures {
        assert!(repairs(&mut store, |store| store.retract(closure)) < 10);
    }
    Ok(())
}

#[test]
fn without_a_route_a_refund_frees_only_what_it_pays_for() -> Result<(), Error> {
    let (graph, time) = town(&mut Rng::with_seed(7))?;
    let paid = graph.values(time)?.sum([], (0..20).map(edge));
    let mut store = Store::new(graph);
    let oldest = store.post(Constraint::require_edge(edge(0)))?;
    store.post(Constraint::total(time, Comparison::AtMost, paid + 60))?;
    for road in (1..20).map(edge) {
        store.post(Constraint::require_edge(road))?;
    }
    assert!(store.domains()?.edges(Presence::Out).count() > 5000);
    assert!(repairs(&mut store, |store| store.set_value("time", edge(900), 1)) <= 1);
    let cheaper = store.graph().values(time)?.edge(edge(0)) as i64 - 2;
    assert!(repairs(&mut store, |store| store.set_value("time", edge(0), cheaper)) > 50);
    assert!(repairs(&mut store, |store| store.retract(oldest)) > 1000);
    assert_eq!(oracle::check(&store), Ok(()));
    Ok(())
}
