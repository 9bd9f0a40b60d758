//! What search learns saves work: within one search, and in a planner across retractions.

use unprune::{Column, Comparison, Conflict, Constraint, Context, Error, Fact, Graph, IntVar};
use unprune::{NodeId, Outcome, Planner, Propagator, Status, Store, Verdict};

use crate::boards::{Slitherlink, reserve};
use crate::model::Spec;
use crate::roads::{cost, mission};

#[test]
fn a_kept_planner_needs_fewer_conflicts_to_say_that_a_puzzle_is_still_unique() -> Result<(), Error>
{
    let puzzle = Slitherlink::new(10, 1)?;
    let mut store = puzzle.with_clues(|_| true)?;
    let clues: Vec<_> = store.constraints().skip(1).map(|(handle, _)| handle).collect();
    let lacks = puzzle.answer.iter().map(|&edge| Ok((store.edge_var(edge)?, false)));
    let another_loop = Constraint::clause(lacks.collect::<Result<Vec<_>, Error>>()?);
    store.post(another_loop)?;
    // Any second solution will do, so the sum to make least is one that is always 0.
    let free = store.set_value("free", NodeId::new(0), 0)?;
    let (mut planner, mut kept, mut new, mut unique) = (Planner::new(), 0, 0, 0);
    for step in 0..clues.len() {
        store.retract(clues[step * 37 % clues.len()])?;
        let ask = |planner: &mut Planner| store.search().minimizing(free).best_with(planner);
        let (again, afresh) = (ask(&mut planner)?, ask(&mut Planner::new())?);
        assert_eq!(again.verdict(), afresh.verdict());
        (kept, new) = (kept + again.search_nodes(), new + afresh.search_nodes());
        match again.verdict() {
            Verdict::Infeasible => unique += 1,
            _ => store.undo()?,
        }
    }
    assert!((30..90).contains(&unique) && 2 * kept < new, "{unique} unique, {kept} against {new}");
    Ok(())
}

#[test]
fn a_kept_planner_follows_closures_and_edits_in_a_reserve() -> Result<(), Error> {
    let (mut store, mut planner) = (reserve(5, 1)?, Planner::new());
    let mut plan = |store: &Store| -> Result<Outcome, Error> {
        let outcome = planner.plan(store)?;
        assert_eq!(outcome.verdict(), Verdict::Optimal);
        assert_eq!(outcome.value(), store.search().best()?.value());
        Ok(outcome)
    };
    let first = plan(&store)?;
    let edges = first.solution().unwrap().edges();
    let closure = store.post(Constraint::forbid_edge(edges[0]))?;
    plan(&store)?;
    store.set_weight(edges[1], 1000)?;
    plan(&store)?;
    store.retract(closure)?;
    store.post(Constraint::total(Column::Nodes, Comparison::AtLeast, 15))?;
    assert!(plan(&store)?.value() > first.value());
    Ok(())
}

#[test]
fn a_lower_limit_beside_a_path_is_proved() -> Result<(), Error> {
    let store = mission(7, 0);
    let longer = Constraint::total(Column::Nodes, Comparison::AtLeast, 25);
    let outcome = store.search().assuming(longer).node_limit(20_000).best()?;
    assert_eq!(outcome.verdict(), Verdict::Optimal);
    assert!(outcome.solution().unwrap().nodes().len() >= 25);
    Ok(())
}

#[test]
fn a_rejection_is_learned_without_the_facts_that_had_no_part_in_it() -> Result<(), Error> {
    let store = mission(6, 0);
    let shortest = store.search().best()?.into_solution().unwrap();
    let [a, b] = [3, 7].map(|place| shortest.nodes()[place].index());
    let search = || store.search().assuming(Spec::NotBoth(a, b).constraint());
    let both = Constraint::require_nodes([a, b].map(NodeId::new));
    assert_eq!(cost(&search().first_turn(0).node_limit(200).best()?), cost(&search().best()?));
    let outcome = search().assuming(both).first_turn(0).node_limit(200).first()?;
    assert_eq!(outcome.verdict(), Verdict::Infeasible);
    Ok(())
}

/// The variables differ. It checks only, gives no premises, and says nothing to search.
#[derive(Clone)]
struct Differ(IntVar, IntVar);

impl Propagator for Differ {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if let (Some(one), Some(_)) = (cx.int(self.0).value(), cx.int(self.1).value()) {
            cx.tell(Fact::differs(self.1, one))?;
        }
        Ok(Status::Sleep)
    }
}

#[test]
fn a_clash_of_silent_propagators_is_not_found_again_under_other_variables() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    (0..40).try_for_each(|_| store.bool_var().map(drop))?;
    let ints = (0..4).map(|_| store.int_var(1..=3)).collect::<Result<Vec<_>, _>>()?;
    for (place, &one) in ints.iter().enumerate() {
        for &other in &ints[..place] {
            store.post(Constraint::custom(Differ(one, other)))?;
        }
    }
    assert_eq!(store.search().node_limit(5000).first()?.verdict(), Verdict::Infeasible);
    Ok(())
}
