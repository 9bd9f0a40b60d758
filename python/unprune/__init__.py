"""Retractable constraints on graphs.

State what a subgraph G has to reach, avoid or keep within. A `Store` works out which nodes and
edges are forced or excluded, finds the cheapest plan, and explains a clash. Retract any constraint
at any time, and it repairs all that at a cost that follows the change.

>>> import unprune
>>> store = unprune.Store([("a", "b", 2), ("b", "c", 2), ("a", "c", 3.5)])
>>> store.trip(["a", "c"]).cost
3.5
>>> with store.assuming(unprune.forbid_link("a", "c")):
...     store.trip(["a", "c"]).nodes
['a', 'b', 'c']
"""

from . import _native
from ._domains import Domains, Presence
from ._errors import (
    ArgumentError,
    ColumnError,
    Conflict,
    HistoryError,
    InconsistentError,
    InternalError,
    LimitError,
    NoSolutionError,
    ReadError,
    ReadWarning,
    StaleHandleError,
    StateError,
    UnknownEdgeError,
    UnknownError,
    UnknownNodeError,
    UnknownVariableError,
    UnpruneError,
    WeightError,
    WrongTypeError,
)
from ._files import read
from ._graph import Edge, Graph, Node
from ._graph_constraints import (
    Comparison,
    acyclic,
    any_cycle,
    before,
    budget,
    connected,
    cycle,
    disjoint_edges,
    disjoint_nodes,
    forbid_edge,
    forbid_edges_between,
    forbid_link,
    forbid_node,
    forbid_nodes,
    path,
    reach,
    require_all,
    require_edge,
    require_node,
    require_nodes,
    source,
    total,
    tree,
    unreach,
    via,
)
from ._native import Cancellation, Handle
from ._options import Limits, SearchOptions
from ._propagators import Delta, Propagator, Status, custom
from ._results import (
    Backbone,
    Changes,
    Count,
    Explanation,
    Obstacle,
    Outcome,
    Progress,
    Ranking,
    Solutions,
    Verdict,
)
from ._solutions import Solution, Trip
from ._statements import Constraint, Fact
from ._store import Store
from ._subscriptions import Formulation, Subscriptions
from ._variable_constraints import (
    all_different,
    cardinality,
    clause,
    contains,
    contains_iff,
    disjoint,
    edge_ends,
    equals,
    implies,
    intersection,
    lacks,
    linear,
    linear_iff,
    member,
    member_iff,
    one_of,
    region,
    same,
    same_set,
    select,
    subset,
    subset_iff,
    table,
    union,
    within,
)
from ._variables import BoolVar, Bounds, IntDomain, IntVar, SetVar

__version__ = _native.VERSION

__all__ = [
    "ArgumentError",
    "Backbone",
    "BoolVar",
    "Bounds",
    "Cancellation",
    "Changes",
    "ColumnError",
    "Comparison",
    "Conflict",
    "Constraint",
    "Count",
    "Delta",
    "Domains",
    "Edge",
    "Explanation",
    "Fact",
    "Formulation",
    "Graph",
    "Handle",
    "HistoryError",
    "InconsistentError",
    "IntDomain",
    "IntVar",
    "InternalError",
    "LimitError",
    "Limits",
    "NoSolutionError",
    "Node",
    "Obstacle",
    "Outcome",
    "Presence",
    "Progress",
    "Propagator",
    "Ranking",
    "ReadError",
    "ReadWarning",
    "SearchOptions",
    "SetVar",
    "Solution",
    "Solutions",
    "StaleHandleError",
    "StateError",
    "Status",
    "Store",
    "Subscriptions",
    "Trip",
    "UnknownEdgeError",
    "UnknownError",
    "UnknownNodeError",
    "UnknownVariableError",
    "UnpruneError",
    "Verdict",
    "WeightError",
    "WrongTypeError",
    "acyclic",
    "all_different",
    "any_cycle",
    "before",
    "budget",
    "cardinality",
    "clause",
    "connected",
    "contains",
    "contains_iff",
    "custom",
    "cycle",
    "disjoint",
    "disjoint_edges",
    "disjoint_nodes",
    "edge_ends",
    "equals",
    "forbid_edge",
    "forbid_edges_between",
    "forbid_link",
    "forbid_node",
    "forbid_nodes",
    "implies",
    "intersection",
    "lacks",
    "linear",
    "linear_iff",
    "member",
    "member_iff",
    "one_of",
    "path",
    "reach",
    "read",
    "region",
    "require_all",
    "require_edge",
    "require_node",
    "require_nodes",
    "same",
    "same_set",
    "select",
    "source",
    "subset",
    "subset_iff",
    "table",
    "total",
    "tree",
    "union",
    "unreach",
    "via",
    "within",
]

# Tracebacks then show the names that users import.
for _name in __all__:
    if isinstance(globals()[_name], type) and issubclass(globals()[_name], Exception):
        globals()[_name].__module__ = __name__
