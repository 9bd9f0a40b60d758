//! GraphML's `<key>` declarations, and what each is used for.

use rustc_hash::FxHashMap;

use super::xml::Tag;
use crate::io::columns::{self, DEGREE_NAMES};
use crate::io::draft::{Draft, Field, Owner, Slot, put};
use crate::io::error::Parsed;

pub(super) struct Key {
    id: String,
    name: String,
    /// `node`, `edge`, `graph` or `all`.
    domain: String,
    /// Whether it holds yEd's drawing, which is elements rather than a value.
    is_drawing: bool,
    line: usize,
    pub(super) default: Option<String>,
}

impl Key {
    pub(super) fn new(tag: &Tag, line: usize) -> Parsed<Self> {
        let id = tag.require("id")?;
        Ok(Self {
            name: tag.get("attr.name")?.unwrap_or_else(|| id.clone()),
            domain: tag.get("for")?.unwrap_or_else(|| "all".into()),
            is_drawing: tag.get("yfiles.type")?.is_some(),
            line,
            default: None,
            id,
        })
    }

    fn is_for(&self, domain: &str) -> bool {
        self.domain == domain || self.domain == "all"
    }
}

/// What a `<data>` element is used for, beside being an attribute.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// An edge's course, as OSMnx writes it.
    Geometry,
    X,
    Y,
    /// The coordinate reference system.
    Crs,
    #[default]
    None,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) role: Role,
    pub(super) slot: Option<Slot>,
}

#[derive(Default)]
pub(super) struct Keys {
    /// The uses of each id in a node, in an edge, and anywhere else. NetworkX can give a key of
    /// nodes and a key of edges the same id.
    uses: FxHashMap<String, [Use; 3]>,
    defaults: [Vec<Field<'static>>; 2],
    /// Whether X and Y are called longitude and latitude.
    pub(super) say_degrees: bool,
}

impl Keys {
    /// Gives the keys their uses, and adds them to `draft` as attributes.
    pub(super) fn new(keys: &[Key], draft: &mut Draft) -> Self {
        let of_nodes = keys.iter().filter(|key| key.is_for("node"));
        let of_nodes: Vec<_> = of_nodes.map(|key| key.name.as_str()).collect();
        let find = |wanted| columns::find(&of_nodes, wanted).map(|at| of_nodes[at]);
        let plane = find(&["x"]).zip(find(&["y"]));
        let (x, y) = plane.or_else(|| find(DEGREE_NAMES[0]).zip(find(DEGREE_NAMES[1]))).unzip();
        let mut result = Self { say_degrees: plane.is_none(), ..Self::default() };
        // Several keys can have one name: NetworkX declares one for each type of value.
        for key in keys {
            let uses = result.uses.entry(key.id.clone()).or_default();
            let domains =
                [("node", Some(Owner::Node)), ("edge", Some(Owner::Edge)), ("graph", None)];
            for (domain, owner) in domains.into_iter().filter(|(domain, _)| key.is_for(domain)) {
                let role = match (domain, key.name.as_str()) {
                    ("edge", "geometry") => Role::Geometry,
                    ("node", name) if Some(name) == x => Role::X,
                    ("node", name) if Some(name) == y => Role::Y,
                    ("graph", "crs") => Role::Crs,
                    _ => Role::None,
                };
                let slot =
                    owner.filter(|_| !key.is_drawing).and_then(|it| draft.slot(it, &key.name));
                uses[place(owner)] = Use { role, slot };
                if let (Some(slot), Some(default)) = (slot, &key.default) {
                    put(&mut result.defaults[place(owner)], Field::kept(slot, default, key.line));
                }
            }
        }
        result
    }

    /// The use of the key with this id in a node, an edge or elsewhere, if it was declared.
    pub(super) fn get(&self, id: &str, owner: Option<Owner>) -> Option<Use> {
        self.uses.get(id).map(|uses| uses[place(owner)])
    }

    pub(super) fn defaults(&self, owner: Owner) -> &[Field<'static>] {
        &self.defaults[owner as usize]
    }
}

fn place(owner: Option<Owner>) -> usize {
    owner.map_or(2, |owner| owner as usize)
}
