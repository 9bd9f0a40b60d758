//! RN, CN and BE as set variables.
//!
//! CN(from, to) holds `to` exactly when `from` reaches it, and is empty otherwise. Whatever lies on
//! every path from `from` to a cut node, or from a cut node to `to`, is a cut node too. So the
//! lower bound of CN is closed under dominators in both directions, which is the work of two
//! [`Dominance`] propagators. They also put the cut nodes in G and make each reach `to`.
//!
//! BE(from, to) is built on CN, since both ends of a bridge are cut nodes. `wide_bridges` gives its
//! lower bound, and `min_paths` gives both upper bounds once min(G) has a path.

use super::min_paths::{MinPaths, Separator};
use super::wide_bridges::WideBridges;
use super::{Dominance, Role, VIA, reached_set};
use crate::constraints::boolean::{Clause, enforce};
use crate::constraints::set::{Family, Pointwise};
use crate::error::Error;
use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Fact, Installer, On, PartKey, Priority, Propagator, SetVar,
    Statement, Status, Subscriptions, Universe,
};
use crate::store::{Batch, Store};

pub(super) const CUT_NODES: &str = "cut nodes";
pub(super) const BRIDGES: &str = "bridges";

pub(super) fn pair_key(kind: &'static str, from: NodeId, to: NodeId) -> PartKey {
    PartKey(kind, [from.0.into(), to.0.into(), 0])
}

/// Reachability's sets as variables that any constraint can take.
///
/// Each is made when it is first asked for, which is one step, and takes memory in proportion to
/// the graph. To read a set without constraining it, [`reached`](Self::reached),
/// [`cut_nodes`](Self::cut_nodes) and [`bridges`](Self::bridges) keep nothing.
impl Store {
    /// RN: the nodes that `node` reaches in G. That includes `node`, unless it is out.
    pub fn reached_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.define(|batch| batch.reached_var(node))
    }

    /// CN: the nodes on every path from `from` to `to` in G, both included; none if there is no path.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 1)])?;
    /// let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    /// let mut store = Store::new(graph);
    /// let checkpoints = store.cut_nodes_var(a, c)?;
    /// store.post(Constraint::contains(checkpoints, b.into()))?;
    /// assert_eq!(store.node(c)?, Presence::In);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn cut_nodes_var(&mut self, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
        self.define(|batch| batch.cut_nodes_var(from, to))
    }

    /// BE: the edges on every path from `from` to `to` in G; none if there is no path.
    pub fn bridges_var(&mut self, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
        self.define(|batch| batch.bridges_var(from, to))
    }
}

/// Reachability's sets as variables. They can be used at once in this batch.
impl Batch {
    /// As [`Store::reached_var`].
    pub fn reached_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.defined_set(|installer| {
            let set = reached_set(installer, node)?;
            installer.formulate_as(move |it| it.state(Statement::Reached(node, set)).complete());
            Ok(set)
        })
    }

    /// As [`Store::cut_nodes_var`].
    pub fn cut_nodes_var(&mut self, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
        self.defined_set(|installer| cut_nodes(installer, from, to))
    }

    /// As [`Store::bridges_var`].
    pub fn bridges_var(&mut self, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
        self.defined_set(|installer| bridges(installer, from, to))
    }
}

fn cut_nodes(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
    installer.domains().graph().check_node(from.max(to))?;
    let build = |installer: &mut Installer<'_>| {
        let (set, reached) = (installer.set(Universe::Nodes), reached_set(installer, from)?);
        // What its propagators would say changes as `via`s come and go.
        installer.formulate_as(|_| ());
        let (is_reached, is_not) = (Fact::Contains(set, to.0), Fact::Lacks(set, to.0));
        installer.add(Pointwise::new([set], [reached]))?;
        installer.add(Clause::new([Fact::Lacks(reached, to.0), is_reached]))?;
        installer.add(Pointwise::never([set]).only_if(Some(is_not)))?;
        installer.add_tracker(Dominance::rooted(from, Direction::Forward, Role::Members(set)))?;
        installer.add_tracker(Dominance::rooted(to, Direction::Backward, Role::Reached(set)))?;
        MinPaths::install(installer, (from, to), is_reached, Separator::Node, set)?;
        for via in installer.parts(VIA) {
            let [start, goal, through] = via.key.1.map(|node| NodeId(node as u32));
            if (start, goal) == (from, to) {
                installer.join(via, Clause::new([Fact::Contains(set, through.0)]))?;
            }
        }
        Ok(())
    };
    installer.share(pair_key(CUT_NODES, from, to), build)?.set()
}

/// Puts `through` in CN(`from`, `to`), if that is a variable, while the unit being installed lives.
pub(super) fn join_via(
    installer: &mut Installer<'_>,
    from: NodeId,
    through: NodeId,
    to: NodeId,
) -> Result<(), Error> {
    let key = pair_key(CUT_NODES, from, to);
    match installer.parts(CUT_NODES).into_iter().find(|part| part.key == key) {
        Some(part) => installer.join(part, Clause::new([Fact::Contains(part.set()?, through.0)])),
        None => Ok(()),
    }
}

fn bridges(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<SetVar, Error> {
    let build = |installer: &mut Installer<'_>| {
        let (cut_nodes, set) = (cut_nodes(installer, from, to)?, installer.set(Universe::Edges));
        installer.add(Pointwise::new([set], [Family::Edges]))?;
        installer.add(BridgeEnds { from, to, cut_nodes, bridges: set })?;
        installer.add(WideBridges::new(from, cut_nodes, set))?;
        let is_reached = Fact::Contains(cut_nodes, to.0);
        MinPaths::install(installer, (from, to), is_reached, Separator::Edge, set)
    };
    installer.share(pair_key(BRIDGES, from, to), build)?.set()
}

/// Both ends of a bridge are cut nodes, and it lies on a simple path.
#[derive(Clone)]
struct BridgeEnds {
    from: NodeId,
    to: NodeId,
    cut_nodes: SetVar,
    bridges: SetVar,
}

impl BridgeEnds {
    fn check(&self, cx: &mut Context<'_>, edge: EdgeId) -> Result<(), Conflict> {
        let ((tail, head), is_not) = (cx.graph().ends(edge), Fact::Lacks(self.bridges, edge.0));
        let is_useless = |(tail, head)| tail == head || tail == self.to || head == self.from;
        if cx.graph().arcs(edge).all(is_useless) {
            return cx.tell_because(is_not, &[]);
        }
        [tail, head].into_iter().try_for_each(|end| {
            enforce(cx, &[is_not, Fact::Contains(self.cut_nodes, end.0)]).map(drop)
        })
    }
}

impl Propagator for BridgeEnds {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        use Fact::{Contains, Lacks};
        let graph = cx.graph().clone();
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => graph.edge_ids().try_for_each(|edge| self.check(cx, edge))?,
                Delta::Told(Contains(set, element) | Lacks(set, element))
                | Delta::Withdrawn(Contains(set, element) | Lacks(set, element)) => {
                    if set == self.bridges {
                        self.check(cx, EdgeId(element))?;
                    } else {
                        let node = NodeId(element);
                        let mut around = graph.out_edges(node).chain(graph.in_edges(node));
                        around.try_for_each(|(edge, _)| self.check(cx, edge))?;
                    }
                }
                _ => {}
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.set(self.bridges, On::In).set(self.cut_nodes, On::Out).deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
