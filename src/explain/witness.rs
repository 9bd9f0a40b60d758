//! Showing that constraints have a solution by plain searches, with no dominator tree.

use std::collections::BTreeMap;

use crate::constraints::flood_open;
use crate::error::Error;
use crate::graph::{Direction, NodeId};
use crate::kernel::{Draft, GraphBounds, Handle, Priority, Statement, Version};
use crate::store::Store;

/// Whether the version has a solution if it is consistent.
pub(super) fn propagation_is_exact(version: &Version) -> bool {
    version.constraints().all(|(_, constraint)| constraint.propagates_exactly())
}

/// Whether all that is not forbidden is a solution once `dropped` are retracted. A no proves nothing.
pub(super) fn is_solved_without(store: &Store, dropped: &[Handle]) -> Result<bool, Error> {
    let batch = store.begin_without(dropped)?;
    if !propagation_is_exact(batch.version()) {
        return Ok(false);
    }
    let draft = Draft::from_nothing(batch.version(), GraphBounds::default());
    let (stated, _) = draft.until(store.deadline().clone()).settle_up_to(Priority::Cheap)?;
    let mut targets = BTreeMap::<NodeId, Vec<NodeId>>::new();
    for (_, constraint) in stated.constraints() {
        let meaning = constraint.meaning(stated.domains()).filter(|it| it.is_complete);
        let Some(meaning) = meaning else { return Ok(false) };
        for statement in meaning.statements.iter().cloned() {
            match statement {
                Statement::Reach(from, to) => targets.entry(from).or_default().push(to),
                Statement::Holds(facts)
                    if !facts.iter().any(|&it| stated.domains().contradicts(it)) => {}
                Statement::Spanning => {}
                _ => return Ok(false),
            }
        }
    }
    let reaches_all = |(from, targets): (NodeId, Vec<NodeId>)| {
        let reached = flood_open(stated.domains(), from, Direction::Forward, |_| true);
        targets.into_iter().all(|target| reached[target.index()])
    };
    Ok(stated.is_consistent() && targets.into_iter().all(reaches_all))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::shrink::without;
    use crate::{Constraint, EdgeId, Graph};

    #[test]
    fn a_witness_is_found_exactly_when_the_retractions_heal_the_store() {
        let (mut rng, mut answers) = (fastrand::Rng::with_seed(1), [0; 2]);
        for _ in 0..400 {
            let ring = (0..6).map(|node| (node, (node + 1) % 6, 1));
            let chords: Vec<_> = (0..4).map(|_| (rng.usize(..6), rng.usize(..6), 1)).collect();
            let mut store = Store::new(Graph::from_edges(ring.chain(chords)).unwrap());
            let mut handles = Vec::new();
            for _ in 0..7 {
                let [one, other] = [(); 2].map(|()| NodeId::new(rng.usize(..6)));
                let edge = EdgeId::new(rng.usize(..10));
                let constraint = match rng.u8(..9) {
                    0 => Constraint::source(one),
                    1 => Constraint::forbid_node(one),
                    2 => Constraint::require_edge(edge),
                    3 => Constraint::forbid_link(one, other),
                    4 | 5 => Constraint::forbid_edge(edge),
                    _ => Constraint::reach(one, other),
                };
                handles.push(store.post(constraint).unwrap());
            }
            handles.retain(|_| rng.u8(..4) == 0);
            let is_solved = is_solved_without(&store, &handles).unwrap();
            assert_eq!(is_solved, without(&store, &handles).unwrap().is_consistent(), "{store:?}");
            answers[usize::from(is_solved)] += 1;

            store.post(Constraint::budget(0)).unwrap();
            assert!(!is_solved_without(&store, &handles).unwrap());
        }
        assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
    }
}
