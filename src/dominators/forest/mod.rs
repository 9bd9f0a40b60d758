//! The dominator trees of many roots, or of a root that moves, for the price of two.
//!
//! Far from its root, a dominator tree hardly depends on where the root is. So the forest keeps
//! the two trees of one [`hub`]: from it and towards it. A root that reaches the hub needs only a
//! [`pocket`], the few nodes near it for which its own tree would differ. A [`View`] reads the two
//! as one tree.
//!
//! A lone root has a tree of its own, which is half the work. So has a root whose pocket would be
//! large, and every root of a graph that has no hub, such as one without cycles.

mod bypass;
mod hub;
mod pocket;
mod view;

use std::sync::Arc;

use hub::Hub;
pub(super) use pocket::OutlineEdges;
use pocket::Pocket;
pub(crate) use view::View;

use super::update::Action;
use super::{Change, DominatorTree, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Map, Paged};

/// Where the paths of one tree start, and which way they follow edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Root {
    pub(crate) direction: Direction,
    pub(crate) node: NodeId,
}

/// The trees that an [`Effect`] is about.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Trees {
    Of(Root),
    /// Any in this direction.
    Along(Direction),
}

impl Trees {
    pub(crate) fn direction(self) -> Direction {
        match self {
            Self::Of(Root { direction, .. }) | Self::Along(direction) => direction,
        }
    }
}

/// How far an [`Effect`] goes beyond the nodes that it lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Listed,
    /// The node that dominates most of the graph is another. Its children are not listed.
    Children,
    /// Anything may have changed.
    Everything,
}

/// What an update did to some trees. The lists may hold more nodes than they have to.
#[derive(Debug)]
pub(crate) struct Effect {
    pub(crate) trees: Trees,
    pub(crate) extent: Extent,
    /// The nodes whose reachability, idom or bridge changed.
    pub(crate) changed: Vec<NodeId>,
    /// Those of them that were not reached before.
    pub(crate) found: Vec<NodeId>,
    /// The nodes that began or ceased to dominate another.
    pub(crate) shifted: Vec<NodeId>,
}

impl Effect {
    fn everything(root: Root) -> Self {
        let (changed, found, shifted) = Default::default();
        Self { trees: Trees::Of(root), extent: Extent::Everything, changed, found, shifted }
    }

    fn of_repair(trees: Trees, tree: &DominatorTree, changes: &[Change]) -> Option<Self> {
        (!changes.is_empty()).then(|| Self {
            trees,
            extent: Extent::Listed,
            changed: changes.iter().map(|change| change.node).collect(),
            found: changes.iter().filter(|it| !it.was_reached).map(|it| it.node).collect(),
            shifted: tree.shifted(changes),
        })
    }

    fn of_new_pocket(root: Root, hub: NodeId, old: &Pocket, new: &Pocket) -> Self {
        let extent = match (old.gate(), new.gate()) {
            (old, new) if old == new => Extent::Listed,
            (Some(_), Some(_)) => Extent::Children,
            _ => return Self::everything(root),
        };
        let changed: Vec<_> = old.nodes().chain(new.nodes_not_in(old)).chain([hub]).collect();
        let (found, shifted) = match old.dominators_in_either(new) {
            Some(dominators) => (Vec::new(), dominators),
            None => (changed.clone(), changed.clone()),
        };
        Self { trees: Trees::Of(root), extent, changed, found, shifted }
    }
}

/// The dominators and bridges of the open edges, seen from each of several roots.
///
/// Cloning is O(1) but for the roots with trees of their own, and no later change shows in a clone.
#[derive(Clone, Default)]
pub(crate) struct Forest {
    /// In the order of their roots.
    own: Vec<DominatorTree>,
    hub: Option<Box<Hub>>,
    /// Empty unless there is a hub.
    pockets: Map<Root, Arc<Pocket>>,
    /// For each node, how many pockets hold it. Most updates concern none, and this shows it at once.
    pockets_at: Paged<u32, 32>,
    /// How many roots in a row the hub did not serve. A new one is sought each time that this
    /// doubles, so a graph that has none pays little for the attempts.
    misses: u32,
}

impl Forest {
    pub(crate) fn view(&self, root: Root) -> Option<View<'_>> {
        match self.position(root) {
            Ok(at) => Some(View::Own(&self.own[at])),
            Err(_) => Some(View::Shared(
                self.hub.as_ref()?.tree(root.direction),
                self.pockets.get(&root)?,
            )),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.any_tree().is_none()
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Root> {
        self.own.iter().map(root_of).chain(self.pockets.iter().map(|(&root, _)| root))
    }

    /// With no root, no edge counts as closed.
    pub(crate) fn is_open(&self, edge: EdgeId) -> bool {
        self.any_tree().is_none_or(|tree| tree.is_open(edge))
    }

    /// Adds a root that the forest lacks. The first one takes its closed edges from `closed`.
    pub(crate) fn add(
        &mut self,
        graph: &Graph,
        root: Root,
        closed: &Bits,
        work: &mut Work,
    ) -> Effect {
        let closed = self.any_tree().map_or(closed, |tree| &tree.closed).clone();
        self.place(graph, &[root], &closed, work);
        Effect::everything(root)
    }

    pub(crate) fn remove(&mut self, root: Root) {
        match self.position(root) {
            Ok(at) => _ = self.own.remove(at),
            Err(_) => self.set_pocket(root, None),
        }
        self.drop_idle_hub();
    }

    /// Puts a root that the forest lacks in the place of one that it has, in the same direction.
    /// The effect is what tells the new tree from the old.
    pub(crate) fn move_root(
        &mut self,
        graph: &Graph,
        old: Root,
        new: Root,
        work: &mut Work,
    ) -> Effect {
        let mut effect = self.add(graph, new, &Bits::default(), work);
        if let (Some(hub), Some(before), Some(after)) =
            (&self.hub, self.pockets.get(&old), self.pockets.get(&new))
        {
            effect = Effect::of_new_pocket(new, hub.node(), before, after);
        }
        self.remove(old);
        effect
    }

    /// Closes `edges`, of which some may be closed already.
    pub(crate) fn close(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Effect> {
        self.update(graph, Action::Close, edges, work)
    }

    /// Opens `edges`. One that the graph has gained counts as closed until it is passed here.
    pub(crate) fn reopen(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Effect> {
        self.update(graph, Action::Reopen, edges, work)
    }

    /// Saves the memory of further copies, if `closed` is the forest's own set of closed edges.
    pub(crate) fn share_closed(&mut self, closed: &Bits) {
        let shared = self.hub.iter_mut().flat_map(|hub| hub.trees_mut());
        self.own.iter_mut().chain(shared).for_each(|tree| tree.share_closed(closed));
    }

    fn update(
        &mut self,
        graph: &Graph,
        action: Action,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Effect> {
        let mut effects = Vec::new();
        for tree in &mut self.own {
            let changes = tree.update(graph, action, edges, work);
            effects.extend(Effect::of_repair(Trees::Of(root_of(tree)), tree, &changes));
        }
        let Some(hub) = &mut self.hub else { return effects };
        let mut touched: Vec<_> =
            edges.iter().flat_map(|&edge| <[NodeId; 2]>::from(graph.ends(edge))).collect();
        for tree in hub.trees_mut() {
            let changes = tree.update(graph, action, edges, work);
            touched.extend(changes.iter().map(|change| change.node));
            effects.extend(Effect::of_repair(Trees::Along(tree.direction), tree, &changes));
        }
        touched.retain(|node| *self.pockets_at.get(node.index()) > 0);
        let is_fit = hub.repair_bypass(graph, edges, work);
        if is_fit && touched.is_empty() {
            return effects;
        }
        let closed = hub.tree(Direction::Forward).closed.clone();
        let strays = if is_fit {
            self.renew_pockets(graph, &touched, &mut effects, work)
        } else {
            self.drop_hub()
        };
        effects.extend(strays.iter().copied().map(Effect::everything));
        self.place(graph, &strays, &closed, work);
        self.drop_idle_hub();
        effects
    }

    /// Makes the pockets that hold a `touched` node again. Gives the roots that are left with none.
    fn renew_pockets(
        &mut self,
        graph: &Graph,
        touched: &[NodeId],
        effects: &mut Vec<Effect>,
        work: &mut Work,
    ) -> Vec<Root> {
        let mut strays = Vec::new();
        for (&root, old) in self.pockets.clone().iter() {
            let Some(hub) = self.hub.as_ref().filter(|_| touched.iter().any(|&it| old.holds(it)))
            else {
                continue;
            };
            let new = hub.pocket(graph, root, work);
            match &new {
                Some(new) if *new == **old => continue,
                Some(new) => effects.push(Effect::of_new_pocket(root, hub.node(), old, new)),
                None => strays.push(root),
            }
            self.set_pocket(root, new);
        }
        strays
    }

    /// Gives each root a pocket, with a new hub if that seems worth it, or else a tree.
    fn place(&mut self, graph: &Graph, roots: &[Root], closed: &Bits, work: &mut Work) {
        for (done, &root) in roots.iter().enumerate() {
            if self.try_pocket(graph, root, work) {
                self.misses = 0;
                continue;
            }
            let is_alone = !self.roots().any(|other| other.direction == root.direction);
            self.misses = self.misses.saturating_add(u32::from(!is_alone));
            // The present hub stays if it serves most roots.
            let wants_hub = !is_alone
                && self.misses.is_power_of_two()
                && self.pockets.len() <= self.own.len() + roots.len() - done;
            let guides =
                |tree: &DominatorTree| tree.direction == root.direction && tree.reaches(root.node);
            if !wants_hub || !self.own.iter().any(guides) {
                self.grow_tree(graph, root, closed, work);
            }
            let guide = self.own.iter().find(|tree| wants_hub && guides(tree));
            if let Some(hub) = guide.and_then(|guide| Hub::choose(graph, guide, work)) {
                self.adopt(graph, hub, closed, work);
            }
            if self.view(root).is_none() && !self.try_pocket(graph, root, work) {
                self.grow_tree(graph, root, closed, work);
            }
        }
    }

    /// Changes to another hub, which takes over all the roots that it can serve.
    fn adopt(&mut self, graph: &Graph, hub: Hub, closed: &Bits, work: &mut Work) {
        let served = self.drop_hub();
        self.hub = Some(Box::new(hub));
        for tree in std::mem::take(&mut self.own) {
            if !self.try_pocket(graph, root_of(&tree), work) {
                self.own.push(tree);
            }
        }
        for root in served {
            if !self.try_pocket(graph, root, work) {
                self.grow_tree(graph, root, closed, work);
            }
        }
    }

    fn grow_tree(&mut self, graph: &Graph, root: Root, closed: &Bits, work: &mut Work) {
        if let Err(at) = self.position(root) {
            self.own.insert(at, DominatorTree::new(graph, root.node, root.direction, closed, work));
        }
    }

    fn try_pocket(&mut self, graph: &Graph, root: Root, work: &mut Work) -> bool {
        let pocket = self.hub.as_ref().and_then(|hub| hub.pocket(graph, root, work));
        pocket.map(|pocket| self.set_pocket(root, Some(pocket))).is_some()
    }

    fn set_pocket(&mut self, root: Root, new: Option<Pocket>) {
        let (none, old) = (Pocket::default(), self.pockets.remove(&root));
        let (before, after) = (old.as_deref().unwrap_or(&none), new.as_ref().unwrap_or(&none));
        for node in before.nodes_not_in(after) {
            self.pockets_at.set(node.index(), self.pockets_at.get(node.index()) - 1);
        }
        after.nodes_not_in(before).for_each(|node| *self.pockets_at.get_mut(node.index()) += 1);
        new.into_iter().for_each(|pocket| self.pockets.insert(root, Arc::new(pocket)));
    }

    /// Gives the roots that it served.
    fn drop_hub(&mut self) -> Vec<Root> {
        (self.hub, self.pockets_at) = Default::default();
        std::mem::take(&mut self.pockets).iter().map(|(&root, _)| root).collect()
    }

    fn drop_idle_hub(&mut self) {
        if self.pockets.is_empty() {
            self.drop_hub();
        }
    }

    fn position(&self, root: Root) -> Result<usize, usize> {
        self.own.binary_search_by_key(&root, root_of)
    }

    fn any_tree(&self) -> Option<&DominatorTree> {
        self.own.first().or_else(|| Some(self.hub.as_ref()?.tree(Direction::Forward)))
    }
}

fn root_of(tree: &DominatorTree) -> Root {
    Root { direction: tree.direction, node: tree.root }
}
