//! Connected regions, and models that are declared in one batch.

use fastrand::Rng;
use unprune::harness::{Assignment, Failure};
use unprune::{Constraint, Error, Graph, NodeId, Presence, SetVar, Store};

use crate::shapes::{check_history, lattice, measured, mixed, refusal};
use crate::support::{edge, graph, harness, node, setting, shown};

fn is_connected(it: &Assignment, set: SetVar) -> bool {
    let mut left = it.set(set);
    let mut pending = Vec::from_iter(left.pop_first());
    while let Some(at) = pending.pop() {
        let at = NodeId::new(at as usize);
        let next = it.graph().out_edges(at).chain(it.graph().in_edges(at));
        pending.extend(next.map(|(_, next)| u32::from(next)).filter(|next| left.remove(next)));
    }
    left.is_empty()
}

#[test]
fn a_region_obeys_the_laws() -> Result<(), Failure> {
    let mut rng = Rng::with_seed(2);
    for graph in
        [Graph::new(), graph(4, &[(0, 1), (2, 1), (2, 3), (3, 3)]), mixed(&mut rng, 4, 4, 3)]
    {
        harness(graph).check(|store| {
            let set = store.set_var(0..store.graph().node_count() as u32)?;
            Ok((Constraint::region(set), move |it: &Assignment| is_connected(it, set)))
        })?;
    }
    Ok(())
}

#[test]
fn rival_regions_are_history_free() -> Result<(), Error> {
    let (rounds, mut consistent) = (setting("UNPRUNE_ROUNDS", 20) * 2, 0);
    for seed in 0..rounds {
        let mut rng = Rng::with_seed((seed + 1000 * setting("UNPRUNE_SEED", 0)) as u64);
        let nodes = rng.u32(4..16);
        let mut store = Store::new(mixed(&mut rng, nodes as usize, 2 * nodes as usize, 3));
        let sets = [store.set_var(0..nodes)?, store.set_var(1..nodes)?, store.node_set_var()?];
        // What one region gains the other loses, so each could hold up the other's cause.
        store.post(Constraint::disjoint(sets[0], sets[1]))?;
        sets.into_iter().try_for_each(|set| store.post(Constraint::region(set)).map(drop))?;
        consistent += check_history(&mut store, &mut rng, |_, rng| {
            let (set, element) = (sets[rng.usize(..3)], rng.u32(1..nodes));
            if rng.bool() {
                Constraint::contains(set, element)
            } else {
                Constraint::lacks(set, element)
            }
        })?;
    }
    assert!(consistent > rounds * 15, "{consistent}");
    Ok(())
}

#[test]
fn a_region_ignores_what_g_holds_and_follows_new_edges() -> Result<(), Error> {
    let mut store = Store::new(graph(5, &[(0, 1), (2, 1), (3, 4)]));
    let set = store.set_var(0..5)?;
    store.post(Constraint::forbid_edge(edge(0)))?;
    store.post(Constraint::region(set))?;
    assert_eq!(shown(&store, set), "{}..{0, 1, 2, 3, 4}");
    store.post(Constraint::contains(set, 0))?;
    store.post(Constraint::contains(set, 2))?;
    assert_eq!(shown(&store, set), "{0, 1, 2}..{0, 1, 2}");
    store.add_edge(node(3), node(0), 1)?;
    store.add_link(node(2), node(4), 1)?;
    assert_eq!(shown(&store, set), "{0, 2}..{0, 1, 2, 3, 4}");
    Ok(())
}

#[test]
fn a_set_of_other_things_is_no_region() -> Result<(), Error> {
    let mut store = Store::new(graph(3, &[(0, 1)]));
    let (stray, edges) = (store.set_var([1, 3])?, store.edge_set_var()?);
    assert!(refusal(&mut store, Constraint::region(stray)).contains("3, which is no node"));
    assert!(refusal(&mut store, Constraint::region(edges)).contains("a set of edges"));
    Ok(())
}

#[test]
fn a_retraction_withdraws_only_what_it_frees_and_explanations_name_the_cut() -> Result<(), Error> {
    let mut store = Store::new(lattice(9, 2));
    let set = store.node_set_var()?;
    let region = store.post(Constraint::region(set))?;
    let ends = store.post(Constraint::require_nodes([node(0), node(8)]))?;
    let walls = [2, 6].map(|it| store.post(Constraint::forbid_node(node(it))).unwrap());
    assert_eq!(store.explain().why(node(15))?.constraints, [region, ends, walls[1]]);
    let flood = store.post(Constraint::forbid_node(node(15)))?;
    assert_eq!(store.explain().conflict()?.constraints, [region, ends, walls[1], flood]);
    store.undo()?;

    store.retract(walls[0])?;
    assert_eq!((store.node(node(11))?, store.node(node(15))?), (Presence::Open, Presence::In));
    assert_eq!(store.stats().facts_rederived, 0);
    Ok(())
}

#[test]
fn a_step_costs_the_same_whatever_lies_around_the_region() -> Result<(), Error> {
    let works = [(40, 1), (120, 100)].map(|(width, count)| -> Result<_, Error> {
        let mut store = Store::new(lattice(width as usize, width as usize));
        let (mut model, mut sets) = (store.begin(), Vec::new());
        for corner in (0..count).map(|it| it / 10 * 4 * width + it % 10 * 5) {
            let set = model.set_var((0..20).map(|it| corner + it / 5 * width + it % 5))?;
            model.post(Constraint::region(set))?;
            model.post(Constraint::contains(set, corner))?;
            model.post(Constraint::contains(set, corner + 4))?;
            sets.push(set);
        }
        store.commit(model)?;
        let (wall, posting) = measured(&mut store, |it| it.post(Constraint::lacks(sets[0], 1)));
        assert_eq!(store.domains()?.set(sets[0])?.element(width), Presence::In);
        Ok([posting, measured(&mut store, |store| store.retract(wall)).1])
    });
    assert_eq!(works[0], works[1]);
    Ok(())
}

#[test]
fn every_kind_of_variable_can_be_declared_in_an_open_batch() -> Result<(), Error> {
    let mut store = Store::new(graph(2, &[(0, 1)]));
    let mut batch = store.begin();
    let added = batch.add_node("new")?;
    let road = batch.add_edge(node(1), added, 7)?;
    let (truth, is_in, is_used) =
        (batch.bool_var()?, batch.node_var(added)?, batch.edge_var(road)?);
    let (nodes, total) = (batch.node_set_var()?, batch.total_weight_var()?);
    let (size, bridges) = (batch.size_var(nodes)?, batch.bridges_var(node(1), added)?);
    assert_eq!(batch.node_var(added), Ok(is_in));
    assert_eq!(batch.node_var(node(9)), Err(Error::UnknownNode(node(9))));
    batch.post(Constraint::implies(truth, is_used))?;
    batch.post(Constraint::equals(truth, 1))?;
    store.commit(batch)?;

    let domains = store.domains()?;
    let least = [is_in.into(), total, size].map(|it| domains.int(it).unwrap().min());
    assert_eq!((least, shown(&store, bridges)), ([1, 7, 2], "{1}..{1}".into()));
    assert_eq!(store.node_var(added), Ok(is_in));
    store.undo()?;
    assert_eq!(store.domains()?.int(truth), Err(Error::UnknownVariable));
    Ok(())
}
