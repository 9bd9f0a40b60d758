//! Why there is no simple path.

use std::collections::BTreeSet;

use fastrand::Rng;
use unprune::{Constraint, Item, NodeId, Obstacle, Store, Verdict};

use crate::model::{History, Question, Rule};
use crate::support::{nodes, two_way};

fn obstacle(store: &Store, route: Constraint) -> Option<String> {
    store.search().assuming(route).obstacle().unwrap().map(|it| it.describe(store.graph()))
}

#[test]
fn a_dead_end_is_named_with_the_node_where_it_begins() {
    let ring = [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)];
    let mut store = two_way(&[&ring[..], &[("b", "x", 1), ("x", "y", 1)]].concat());
    let [a, c, y] = nodes(&store, ["a", "c", "y"]);
    store.post(Constraint::require_node(y)).unwrap();
    for route in [Constraint::path(a, c), Constraint::cycle(a)] {
        assert_eq!(
            obstacle(&store, route).unwrap(),
            "y is in a dead end, whose one way in and out is b"
        );
    }
    assert_eq!(obstacle(&store, Constraint::path(a, y)), None);
    assert_eq!(store.search().obstacle(), Ok(None));
}

#[test]
fn an_order_can_leave_no_path_and_a_budget_is_not_put_down_to_the_stops() {
    let mut store = two_way(&[("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]);
    let [a, b, c, d] = nodes(&store, ["a", "b", "c", "d"]);
    store.post(Constraint::path(a, d)).unwrap();
    store.post(Constraint::require_node(b)).unwrap();
    store.post(Constraint::budget(1)).unwrap();
    assert_eq!(store.search().obstacle(), Ok(None));
    store.post(Constraint::before(c, b)).unwrap();
    assert_eq!(store.search().obstacle(), Ok(Some(Obstacle::NoSimplePath)));
}

#[test]
fn there_is_a_true_obstacle_exactly_when_there_is_no_path() {
    let mut kinds = BTreeSet::new();
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let dice = &mut |count| rng.usize(..count);
        let mut history = History::new(dice);
        (0..8).for_each(|_| history.step(dice));
        let is_limit = |rule: &Rule| matches!(rule, Rule::Budget(_) | Rule::AtMost(..));
        let rules = history.live().iter().map(|&(_, rule)| rule).filter(|rule| !is_limit(rule));
        let (graph, rules): (_, Vec<_>) = (history.store.graph(), rules.collect());
        let (start, goal) = (history.stops[0], history.stops[1]);
        let path = || Constraint::path(start, goal);
        let plain = Store::new(graph.clone()).search().assuming(path());
        let outcome = rules.iter().fold(plain, |it, rule| it.assuming(rule.constraint())).first();
        let found = history.store.search().assuming(path()).obstacle().unwrap();
        assert_eq!(
            found.is_some(),
            outcome.unwrap().verdict() == Verdict::Infeasible,
            "seed {seed}"
        );

        let (Some(found), ends) = (found, [start, goal]) else { continue };
        let question = Question::new(graph, &ends, &rules);
        assert_eq!(found.allows_trip(), question.least_cost().is_some(), "seed {seed}");
        if let Obstacle::DeadEnd { stop: Item::Node(stop), gate, .. } = found {
            let is_ban = |it: &&Rule| {
                matches!(it, Rule::Forbid(_) | Rule::ForbidLink(..) | Rule::ForbidEdges(..))
            };
            let bans: Vec<_> =
                rules.iter().filter(is_ban).copied().chain([Rule::Forbid(gate.into())]).collect();
            let leads =
                |ends: [NodeId; 2]| Question::new(graph, &ends, &bans).least_cost().is_some();
            assert!(gate != stop && !leads([start, stop]) && !leads([stop, goal]), "seed {seed}");
        } else if !found.allows_trip() {
            question.check_obstacle(&found);
        }
        kinds.insert(format!("{found:?}").split(' ').take(1).collect::<String>());
    }
    let common = ["DeadEnd", "Forbidden", "NoSimplePath", "NoWayOut", "Unreachable"];
    assert!(common.iter().all(|&kind| kinds.contains(kind)), "{kinds:?}");
}
