//! GraphML's `<key>` declarations, and which of them matter.

use rustc_hash::FxHashMap;

use super::xml::Tag;
use crate::io::columns::{self, DEGREE_NAMES};
use crate::io::draft::Draft;
use crate::io::error::Parsed;

pub(super) struct Key {
    id: String,
    name: String,
    /// `node`, `edge`, `graph` or `all`.
    domain: String,
    is_real: bool,
    pub(super) default: Option<String>,
}

impl Key {
    pub(super) fn new(tag: &Tag) -> Parsed<Self> {
        let id = tag.require("id")?;
        Ok(Self {
            name: tag.get("attr.name")?.unwrap_or_else(|| id.clone()),
            domain: tag.get("for")?.unwrap_or_else(|| "all".into()),
            is_real: matches!(tag.get("attr.type")?.as_deref(), Some("double" | "float")),
            default: None,
            id,
        })
    }

    fn is_for(&self, domain: &str) -> bool {
        self.domain == domain || self.domain == "all"
    }
}

/// What a `<data>` element is used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Weight,
    /// An edge's course, as OSMnx writes it.
    Geometry,
    X,
    Y,
    /// The coordinate reference system.
    Crs,
    Unused,
}

#[derive(Default)]
pub(super) struct Keys {
    roles: FxHashMap<String, Role>,
    pub(super) default_weight: Option<String>,
    /// Whether X and Y are called longitude and latitude.
    pub(super) say_degrees: bool,
}

impl Keys {
    /// Gives the keys their roles, and tells `draft` which attribute is the weight.
    pub(super) fn new(keys: &[Key], draft: &mut Draft) -> Parsed<Self> {
        let names = |domain| -> Vec<&str> {
            keys.iter().filter(|key| key.is_for(domain)).map(|key| &*key.name).collect()
        };
        let (of_nodes, of_edges) = (names("node"), names("edge"));
        let weight = columns::choose_weight(&of_edges, draft.options)?.map(|at| of_edges[at]);
        draft.weight_column = weight.map(String::from);
        let reals = keys.iter().filter(|key| key.is_for("edge") && key.is_real);
        let reals: Vec<_> = reals.map(|key| &key.name).collect();
        if weight.is_none() && draft.options.weight.is_none() && !reals.is_empty() {
            draft.warn(columns::unused_weights(&reals));
        }
        let find = |wanted| columns::find(&of_nodes, wanted).map(|at| of_nodes[at]);
        let plane = find(&["x"]).zip(find(&["y"]));
        let (x, y) = plane.or_else(|| find(DEGREE_NAMES[0]).zip(find(DEGREE_NAMES[1]))).unzip();
        let wanted = [
            ("edge", weight, Role::Weight),
            ("edge", Some("geometry"), Role::Geometry),
            ("node", x, Role::X),
            ("node", y, Role::Y),
            ("graph", Some("crs"), Role::Crs),
        ];
        let mut result = Self { say_degrees: plane.is_none(), ..Self::default() };
        // Several keys can have one name: NetworkX declares one for each type of value.
        for key in keys {
            let fits =
                wanted.iter().find(|(of, name, _)| key.is_for(of) && *name == Some(&key.name));
            let role = fits.map_or(Role::Unused, |&(.., role)| role);
            if role == Role::Weight && key.default.is_some() {
                result.default_weight.clone_from(&key.default);
            }
            result.roles.insert(key.id.clone(), role);
        }
        Ok(result)
    }

    /// The role of the key with this id, if it was declared.
    pub(super) fn role(&self, id: &str) -> Option<Role> {
        self.roles.get(id).copied()
    }
}
