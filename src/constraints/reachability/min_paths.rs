//! The upper bounds of CN and BE, once min(G) has a path.
//!
//! Then only the dominators and bridges of min(G) can be on every path, so nearly the whole graph
//! leaves the set. Those facts must not be withdrawn without need. One path of min(G) is picked as
//! the *witness*, and a private Boolean stands for all its edges being in. Whatever lies off the
//! witness rests on that Boolean alone. Only the few on it have coarse reasons.

use super::follower::{Bound, Follower};
use crate::constraints::boolean::{Clause, not, watch};
use crate::constraints::graph_ties::certain_path;
use crate::constraints::variables::new_int;
use crate::error::Error;
use crate::graph::NodeId;
use crate::kernel::{
    BoolVar, Conflict, Context, Fact, Installer, IntChange, On, Priority, Propagator, SetVar,
    Status, Subscriptions,
};
use crate::persistent::Bits;

/// What the set holds.
#[derive(Clone, Copy)]
pub(super) enum Separator {
    Node,
    Edge,
}

#[derive(Clone)]
pub(super) struct MinPaths {
    from: NodeId,
    to: NodeId,
    /// The literal that says that G has a path.
    is_reached: Fact,
    separator: Separator,
    set: SetVar,
    narrowest: Follower,
    has_witness: BoolVar,
    /// The elements on the witness, while `has_witness` is true.
    witness: Bits,
}

impl MinPaths {
    pub(super) fn install(
        installer: &mut Installer<'_>,
        (from, to): (NodeId, NodeId),
        is_reached: Fact,
        separator: Separator,
        set: SetVar,
    ) -> Result<(), Error> {
        let has_witness = BoolVar(new_int(installer, 0..=1)?);
        // This leaves the Boolean decided whenever the graph is.
        installer.add(Clause::new([is_reached, Fact::is(has_witness, false)]))?;
        let (narrowest, witness) = (Follower::new(from, Bound::Min), Bits::default());
        installer.add(Self {
            from,
            to,
            is_reached,
            separator,
            set,
            narrowest,
            has_witness,
            witness,
        })
    }

    /// The elements that are on every path of min(G), if it has one.
    fn separators(&mut self, cx: &mut Context<'_>) -> Option<Bits> {
        let is_needed = cx.holds(self.is_reached) && cx.holds(Fact::NodeIn(self.from));
        let tree = self.narrowest.catch_up(cx, is_needed)?;
        let dominators = std::iter::successors(Some(self.to), |&node| tree.idom(node));
        tree.reaches(self.to).then(|| match self.separator {
            Separator::Node => dominators.map(NodeId::index).collect(),
            Separator::Edge => {
                dominators.filter_map(|node| Some(tree.bridge(node)?.index())).collect()
            }
        })
    }

    fn pick_witness(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let path = certain_path(cx, (self.from, self.to), |_| true).expect("the tree found a path");
        let ends = path.iter().flat_map(|&edge| <[NodeId; 2]>::from(cx.graph().ends(edge)));
        self.witness = match self.separator {
            Separator::Node => ends.chain([self.from]).map(NodeId::index).collect(),
            Separator::Edge => path.iter().map(|edge| edge.index()).collect(),
        };
        let premises = path.into_iter().map(Fact::EdgeIn).chain([Fact::NodeIn(self.from)]);
        cx.tell_because(Fact::is(self.has_witness, true), &premises.collect::<Vec<_>>())
    }
}

impl Propagator for MinPaths {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Some(separators) = self.separators(cx) else { return Ok(Status::Sleep) };
        let has_witness = Fact::is(self.has_witness, true);
        if !cx.holds(has_witness) {
            self.pick_witness(cx)?;
        }
        let may = cx.set(self.set).may.clone();
        // Counting spares a pass over the whole set when nothing is left to exclude.
        if separators.iter().filter(|&element| may.contains(element)).count() == may.len() {
            return Ok(Status::Sleep);
        }
        for element in may.without(&separators) {
            let fact = Fact::Lacks(self.set, element as u32);
            if self.witness.contains(element) {
                cx.tell(fact)?;
            } else {
                cx.tell_because(fact, &[has_witness])?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).node(self.from, On::In).lost_elements(self.set).deltas();
        to.int(self.has_witness, IntChange::Fixed);
        watch(to, not(self.is_reached));
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}
