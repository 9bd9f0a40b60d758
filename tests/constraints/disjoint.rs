//! Paths that share no edge, or no inner node.

use fastrand::Rng;
use unprune::harness::{Assignment, Failure};
use unprune::{Constraint, Error, Graph, Item, NodeId, Presence, Store, oracle};

use crate::shapes::{check_history, lattice, measured, mixed, refusal};
use crate::support::{edge, graph, harness, node, setting};

const KINDS: [fn(usize, NodeId, NodeId) -> Constraint; 2] =
    [Constraint::disjoint_edges, Constraint::disjoint_nodes];

/// Whether node 0 reaches node 1 without `lost`, and without any `more` of `losable` as well.
fn survives(it: &Assignment, lost: &[Item], losable: &[Item], more: usize) -> bool {
    let mut reached = Vec::from_iter(it.has_node(node(0)).then_some(node(0)));
    let mut next = 0;
    while let Some(&at) = reached.get(next) {
        next += 1;
        for (edge, far) in it.graph().out_edges(at).filter(|&(edge, _)| it.has_edge(edge)) {
            if !lost.contains(&edge.into())
                && !lost.contains(&far.into())
                && !reached.contains(&far)
            {
                reached.push(far);
            }
        }
    }
    let survives_also = |&item| survives(it, &[lost, &[item]].concat(), losable, more - 1);
    reached.contains(&node(1)) && (more == 0 || losable.iter().all(survives_also))
}

#[test]
fn they_obey_the_laws_by_mengers_definition() -> Result<(), Failure> {
    let mut rng = Rng::with_seed(1);
    let mut bowtie = graph(3, &[(0, 2), (0, 1), (2, 2), (1, 0)]);
    for (one, other) in [(0, 2), (1, 2), (2, 1)] {
        bowtie.add_link(node(one), node(other), 1)?;
    }
    for graph in [bowtie, mixed(&mut rng, 4, 7, 3), mixed(&mut rng, 3, 6, 2)] {
        for (count, kind) in (1..=3).flat_map(|count| [(count, 0), (count, 1)]) {
            let holds = |it: &Assignment| {
                let inner = it.nodes().filter(|node| kind == 1 && node.index() > 1).map(Item::Node);
                let losable: Vec<_> = inner.chain(it.edges().map(|edge| edge.id.into())).collect();
                survives(it, &[], &losable, count - 1)
            };
            harness(graph.clone()).check(|_| Ok((KINDS[kind](count, node(0), node(1)), holds)))?;
        }
    }
    Ok(())
}

#[test]
fn repairs_agree_with_the_oracle_beside_constraints_that_close_edges() -> Result<(), Error> {
    let (rounds, mut consistent) = (setting("UNPRUNE_ROUNDS", 20) * 2, 0);
    for seed in 0..rounds {
        let mut rng = Rng::with_seed((seed + 1000 * setting("UNPRUNE_SEED", 0)) as u64);
        let (nodes, count) = (rng.usize(5..20), rng.usize(1..=3));
        let span = rng.usize(1..5);
        let mut store = Store::new(mixed(&mut rng, nodes, nodes * (3 + 2 * count), span));
        // Rival edges turn what is forced into closures, which could hold their own causes up.
        for _ in 0..rng.usize(..3) * nodes {
            let [one, other] = [(); 2].map(|()| edge(rng.usize(..store.graph().edge_count())));
            let rivals = [(store.edge_var(one)?, false), (store.edge_var(other)?, false)];
            store.post(Constraint::clause(rivals))?;
        }
        store.post(KINDS[seed % 2](count, node(0), node(nodes - 1)))?;
        consistent += check_history(&mut store, &mut rng, |store, rng| {
            let (any_node, any_edge) =
                (rng.usize(1..nodes), rng.usize(..store.graph().edge_count()));
            match rng.u8(..20) {
                0 => KINDS[rng.usize(..2)](rng.usize(1..3), node(any_node), node(0)),
                1 => Constraint::forbid_node(node(any_node)),
                2 | 3 => Constraint::require_edge(edge(any_edge)),
                4 => Constraint::require_node(node(any_node)),
                5..=12 => Constraint::forbid_link(node(any_node - 1), node(any_node)),
                _ => Constraint::forbid_edge(edge(any_edge)),
            }
        })?;
    }
    assert!(consistent > rounds * 15, "{consistent}");
    Ok(())
}

#[test]
fn direct_edges_are_paths_and_a_shared_node_counts_only_for_nodes() -> Result<(), Error> {
    let bowtie = graph(3, &[(0, 2), (0, 2), (2, 1), (2, 1), (0, 1)]);
    let is_possible = |constraint| Store::new(bowtie.clone()).try_post(constraint).is_ok();
    assert_eq!([3, 4].map(|it| is_possible(KINDS[0](it, node(0), node(1)))), [true, false]);
    assert_eq!([2, 3].map(|it| is_possible(KINDS[1](it, node(0), node(1)))), [true, false]);
    assert!(!is_possible(KINDS[0](usize::MAX, node(0), node(1))));

    let mut store = Store::new(bowtie.clone());
    store.post(Constraint::disjoint_nodes(2, node(0), node(1)))?;
    assert_eq!((store.node(node(2))?, store.edge(edge(4))?), (Presence::In, Presence::In));
    assert_eq!(store.edge(edge(0))?, Presence::Open);
    Ok(())
}

#[test]
fn senseless_arguments_are_named() {
    let mut store = Store::new(Graph::from_edges([("a", "b", 1)]).unwrap());
    for kind in KINDS {
        assert!(refusal(&mut store, kind(0, node(0), node(1))).contains("paths is 0"));
        assert!(refusal(&mut store, kind(2, node(1), node(1))).contains("both ends are \"b\""));
        assert!(refusal(&mut store, kind(2, node(0), node(7))).contains("unknown node"));
    }
}

#[test]
fn explanations_name_the_closures_of_the_cut() -> Result<(), Error> {
    let mut store = Store::new(lattice(20, 4));
    let demand = store.post(Constraint::disjoint_edges(2, node(21), node(58)))?;
    let close =
        |store: &mut Store, west| store.post(Constraint::forbid_link(node(west), node(west + 1)));
    for elsewhere in [3, 25, 47, 74, 16] {
        close(&mut store, elsewhere)?;
    }
    let cut = [close(&mut store, 10)?, close(&mut store, 30)?];
    let forced = store.graph().edges_between(node(50), node(51)).next().unwrap();
    assert_eq!(store.explain().why(forced)?.constraints, [demand, cut[0], cut[1]]);
    let last = store.post(Constraint::forbid_edge(forced))?;
    assert_eq!(store.explain().conflict()?.constraints, [demand, cut[0], cut[1], last]);
    store.retract(cut[0])?;
    assert_eq!(oracle::check(&store), Ok(()));
    Ok(())
}

#[test]
fn closures_on_and_off_the_flow_and_their_retractions_are_local() -> Result<(), Error> {
    for (count, kind) in [(2, 0), (3, 1)] {
        let mut store = Store::new(lattice(100, 100));
        store.post(KINDS[kind](count, node(5002), node(5097)))?;
        // The shortest path runs along the row of both ends.
        let mut closures = Vec::new();
        for west in (5005..5095).step_by(3).chain([120, 9000]) {
            let closure = Constraint::forbid_link(node(west), node(west + 1));
            let (handle, work) = measured(&mut store, |store| store.post(closure));
            assert!(work < 1000 && store.is_consistent(), "{work}");
            closures.push(handle);
        }
        for handle in closures {
            assert!(measured(&mut store, |store| store.retract(handle)).1 < 10);
        }
    }
    Ok(())
}

#[test]
fn a_corridor_of_cuts_takes_near_linear_work_and_is_repaired_in_place() -> Result<(), Error> {
    const LENGTH: usize = 3000;
    let mut store = Store::new(lattice(LENGTH, 2));
    let demand = Constraint::disjoint_edges(2, node(0), node(2 * LENGTH - 1));
    assert!(measured(&mut store, |store| store.post(demand)).1 < 60 * LENGTH as u64);
    assert_eq!(store.domains()?.edges(Presence::In).count(), 2 * LENGTH);
    let (_, work) = measured(&mut store, |store| store.add_link(node(1500), node(1502), 1));
    assert!(work < 100, "{work}");
    assert_eq!(store.domains()?.edges(Presence::In).count(), 2 * LENGTH - 4);
    Ok(())
}
