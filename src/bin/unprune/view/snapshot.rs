//! What the page shows of the session, and how that differs from what it showed before.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use unprune::{EdgeId, Graph, NodeId, Store};

use super::rows::{Rows, Shelf};
use crate::language::words::quoted;
use crate::output::json::{Object, array};
use crate::session::Session;
use crate::session::reply::{self, Items};

/// How many snapshots are kept. A page that is further behind is sent everything.
const KEPT: usize = 16;

pub struct Snapshot {
    revision: usize,
    /// It changes when nodes or edges come or go, and the page then fetches the graph again.
    pub graph_revision: usize,
    pub store: Store,
    rows: Rows,
    in_batch: bool,
}

impl Snapshot {
    fn blank(graph: &Graph) -> Self {
        let store = Store::new(graph.clone());
        Self { revision: 0, graph_revision: 0, store, rows: Rows::new(), in_batch: false }
    }

    /// All that a page needs if it has `earlier`. Nodes and edges are indices, counted from 0.
    fn since(&self, earlier: &Self) -> Object {
        let is_new = |(label, row): &(_, &super::rows::Row)| {
            earlier.rows.get::<Arc<str>>(*label).is_none_or(|old| old.json != row.json)
        };
        let rows = self.rows.iter().filter(is_new).map(|(_, row)| row.json.to_string());
        let gone = earlier.rows.keys().filter(|&label| !self.rows.contains_key(label));
        let state = Object::new()
            .with("revision", self.revision)
            .with("graph", self.graph_revision)
            .with("consistent", self.store.is_consistent())
            .with("batch", self.in_batch)
            .with("undo", self.store.clone().undo().is_ok())
            .with("redo", self.store.clone().redo().is_ok())
            .with("rows", array(rows))
            .with("gone", array(gone.map(|label| quoted(label))));
        let changes = reply::changes(&self.store.changes_since(&earlier.store));
        changes.iter().fold(state, |state, (name, items)| state.with(name, indices(items)))
    }
}

fn indices(items: &Items) -> String {
    let nodes = array(items.nodes.iter().map(|node| node.index().to_string()));
    let edges = array(items.edges.iter().map(|edge| edge.index().to_string()));
    Object::new().with("nodes", nodes).with("edges", edges).end()
}

/// The latest snapshots, where every thread can read them.
pub struct Board {
    /// Never empty. The newest is at the front.
    snapshots: Mutex<VecDeque<Arc<Snapshot>>>,
}

impl Board {
    pub fn new(graph: &Graph) -> Self {
        Self { snapshots: Mutex::new([Arc::new(Snapshot::blank(graph))].into()) }
    }

    fn snapshots(&self) -> MutexGuard<'_, VecDeque<Arc<Snapshot>>> {
        self.snapshots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn now(&self) -> Arc<Snapshot> {
        self.snapshots()[0].clone()
    }

    pub fn publish(&self, session: &Session, shelf: &mut Shelf) {
        let (last, store) = (self.now(), session.store().clone());
        let is_same_graph =
            have_same_additions(&session.file().graph, last.store.graph(), store.graph());
        let next = Snapshot {
            revision: last.revision + 1,
            graph_revision: last.graph_revision + usize::from(!is_same_graph),
            // A closure covers edges that are added later, so its row may have to grow.
            rows: shelf
                .rows(&store, if is_same_graph { &last.rows } else { const { &Rows::new() } }),
            in_batch: session.in_batch(),
            store,
        };
        let mut snapshots = self.snapshots();
        snapshots.push_front(Arc::new(next));
        snapshots.truncate(KEPT);
    }

    /// What has changed since a revision. If `"whole"` is true, that is since a blank state.
    pub fn state_since(&self, revision: Option<usize>) -> String {
        let now = self.now();
        let is_it = |it: &&Arc<Snapshot>| {
            Some(it.revision) == revision && it.graph_revision == now.graph_revision
        };
        let earlier = self.snapshots().iter().find(is_it).cloned();
        let is_whole = earlier.is_none();
        let earlier = earlier.unwrap_or_else(|| Arc::new(Snapshot::blank(now.store.graph())));
        now.since(&earlier).with("whole", is_whole).end()
    }
}

/// Whether two edits of `original` have the same nodes and edges, weights aside.
fn have_same_additions(original: &Graph, one: &Graph, other: &Graph) -> bool {
    let shape = |graph: &Graph, id| graph.edge(id).ok().map(|it| (it.tail, it.head, it.is_two_way));
    let mut nodes = (original.node_count()..one.node_count()).map(NodeId::new);
    let mut edges = (original.edge_count()..one.edge_count()).map(EdgeId::new);
    (one.node_count(), one.edge_count()) == (other.node_count(), other.edge_count())
        && nodes.all(|node| one.name(node) == other.name(node))
        && edges.all(|edge| shape(one, edge) == shape(other, edge))
}
