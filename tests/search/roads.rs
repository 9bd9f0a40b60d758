//! On graphs far too large to enumerate, the work stays small.

use fastrand::Rng;
use unprune::{Constraint, Cost, GraphBuilder, NodeId, Outcome, Search, Store, Verdict};

use crate::model::Spec;

pub fn cost(outcome: &Outcome) -> Option<Cost> {
    outcome.solution().map(|solution| solution.cost())
}

/// A square grid of two-way streets of random lengths, with no constraints.
pub fn town(side: usize) -> Store {
    let (mut rng, mut builder) = (Rng::with_seed(1), GraphBuilder::numbered(side * side).unwrap());
    let across = (1..side * side).filter(|node| node % side != 0).map(|node| (node - 1, node));
    for (a, b) in across.chain((side..side * side).map(|node| (node - side, node))) {
        let (a, b, length) = (NodeId::new(a), NodeId::new(b), rng.u64(1..30));
        builder.add_edge(a, b, length).unwrap();
        builder.add_edge(b, a, length).unwrap();
    }
    Store::new(builder.build())
}

/// A path between opposite corners of a town, through some random nodes.
pub fn mission(side: usize, waypoints: usize) -> Store {
    let (mut store, last) = (town(side), side * side - 1);
    store.post(Spec::Path(0, last).constraint()).unwrap();
    let stops = Rng::with_seed(2).choose_multiple((1..last).map(NodeId::new), waypoints);
    store.post(Constraint::require_nodes(stops)).unwrap();
    store
}

/// Far fewer search nodes than the graphs here have edges.
fn frugal(store: &Store) -> Search<'static> {
    store.search().node_limit(300)
}

#[test]
fn optional_edges_are_left_out_all_at_once() {
    let mut store = town(40);
    for spec in [Spec::RequireNode(700), Spec::Reach(0, 1599), Spec::Reach(39, 1560)] {
        store.post(spec.constraint()).unwrap();
        assert_eq!(frugal(&store).first().unwrap().verdict(), Verdict::Feasible);
        assert_eq!(frugal(&store).without_solvers().first().unwrap().verdict(), Verdict::Feasible);
        assert_eq!(frugal(&store).count(20).unwrap().graphs, 20);
    }
}

#[test]
fn routes_are_listed_lazily() {
    let listed = frugal(&mission(20, 2)).node_limit(2000).solutions().unwrap();
    let mut routes: Vec<_> = listed.take(10).map(|route| route.unwrap().edges().to_vec()).collect();
    routes.sort();
    routes.dedup();
    assert_eq!(routes.len(), 10);
}

#[test]
fn a_rejected_route_is_mended_where_the_fault_is() {
    let store = mission(30, 0);
    let shortest = store.search().best().unwrap().into_solution().unwrap();
    let [a, b] = [20, 40].map(|place| shortest.nodes()[place].index());
    let with = |specs: &[Spec]| {
        let assume = |search: Search<'static>, spec: &Spec| search.assuming(spec.constraint());
        let outcome = specs.iter().fold(frugal(&store), assume).best().unwrap();
        assert_eq!(outcome.verdict(), Verdict::Optimal);
        cost(&outcome)
    };
    let (no_a, no_b) = (with(&[Spec::ForbidNode(a)]), with(&[Spec::ForbidNode(b)]));
    assert_eq!(with(&[Spec::NotBoth(a, b)]), no_a.min(no_b));
    let detour = with(&[Spec::RequireNode(a), Spec::RequireNode(58)]);
    assert_eq!(with(&[Spec::Implies(a, 58)]), no_a.min(detour));
}

#[test]
fn mixed_constraints_still_get_a_first_solution_soon() {
    let mixes: [&[Spec]; 5] = [
        &[Spec::Path(0, 899), Spec::Before(800, 100), Spec::Via(0, 450, 899), Spec::Budget(5000)],
        &[Spec::Cycle(0), Spec::Cycle(899), Spec::Implies(0, 450), Spec::RequireEdge(500)],
        &[Spec::Reach(0, 899), Spec::Reach(29, 870), Spec::Unreach(870, 0), Spec::RequireNode(5)],
        &[Spec::Before(0, 899), Spec::Via(30, 465, 600), Spec::NotBoth(1, 2)],
        &[
            Spec::Path(0, 899),
            Spec::RequireNode(100),
            Spec::Unreach(100, 700),
            Spec::RequireNode(700),
        ],
    ];
    for specs in mixes {
        let mut store = town(30);
        specs.iter().for_each(|spec| _ = store.post(spec.constraint()).unwrap());
        assert_eq!(frugal(&store).first().unwrap().verdict(), Verdict::Feasible, "{specs:?}");
        assert!(frugal(&store).best().unwrap().solution().is_some(), "{specs:?}");
    }
}

#[test]
fn a_budget_below_the_optimum_is_refuted_by_the_solver() {
    let store = mission(20, 3);
    let least = cost(&store.search().best().unwrap()).unwrap();
    let within = |limit| frugal(&store).assuming(Constraint::budget(limit)).first().unwrap();
    assert_eq!(cost(&within(least)), Some(least));
    assert_eq!(within(least - 1).verdict(), Verdict::Infeasible);
}

#[test]
fn an_assumed_path_is_proved_shortest_in_one_search_node_of_the_store() {
    let outcome = town(40).search().assuming(Spec::Path(0, 1599).constraint()).node_limit(2).best();
    assert_eq!(outcome.as_ref().unwrap().verdict(), Verdict::Optimal);
    assert_eq!(cost(&outcome.unwrap()), cost(&mission(40, 0).search().best().unwrap()));
}

#[test]
fn a_deep_search_does_not_recurse() {
    let store = town(25);
    let take_all = |domains: &unprune::Domains| {
        domains.edges(unprune::Presence::Open).next().map(unprune::Fact::EdgeIn)
    };
    let search = move || store.search().branching(take_all).first().unwrap().search_nodes();
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(search).unwrap();
    assert!(thread.join().unwrap() > 2400);
}
