//! Questions that take many searches: the cheapest few solutions, what all solutions share, and a
//! random one. Each puts its [`Query`](super::run::Query)s to one [`Run`](super::run::Run), so they
//! share their limits and what is learned.

mod always;
mod pool;
mod sample;
mod top;

pub use always::Backbone;
pub use top::Ranking;

use crate::graph::Item;
use crate::kernel::{Domains, Fact, Presence};

/// Nodes first, and each kind by index.
fn items(domains: &Domains, presence: Presence) -> impl Iterator<Item = Item> {
    domains.nodes(presence).map(Item::Node).chain(domains.edges(presence).map(Item::Edge))
}

/// That a node or an edge is in, or else that it is out.
#[derive(Clone, Copy)]
struct Side {
    item: Item,
    is_in: bool,
}

impl Side {
    /// The side that `item` has in `decided`.
    fn of(item: Item, decided: &Domains) -> Self {
        Self { item, is_in: decided.holds(Fact::about(item, true)) }
    }

    fn opposite(self) -> Self {
        Self { is_in: !self.is_in, ..self }
    }

    fn fact(self) -> Fact {
        Fact::about(self.item, self.is_in)
    }
}
