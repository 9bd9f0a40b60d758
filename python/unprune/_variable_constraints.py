"""Constraints on integer, Boolean and set variables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import ArgumentError
from ._graph import Graph
from ._graph_constraints import Comparison, checked_comparison
from ._numbers import integer, scaled
from ._statements import Constraint, listed
from ._variables import BoolVar, IntVar, SetVar, checked, common_scale, element_index, whole


def _fixed(name: str, args: tuple[Any, ...], *resolved: Any) -> Constraint:
    """Make a constraint whose arguments do not depend on the graph."""
    return Constraint(name, args, lambda _: resolved)


def _boolean(variable: BoolVar) -> _native.Variable:
    return checked(variable, BoolVar)._core


def _sets(*variables: SetVar) -> list[_native.Variable]:
    if len({checked(variable, SetVar).kind for variable in variables}) > 1:
        kinds = ", ".join(f"{variable} holds {variable.kind}" for variable in variables)
        raise ArgumentError(f"the sets have to be of one kind, but {kinds}")
    return [variable._core for variable in variables]


def _sum(
    terms: tuple[tuple[int, IntVar], ...], comparison: Comparison, constant: float
) -> tuple[Any, ...]:
    factors, scale = common_scale((factor, checked(it, IntVar)._scale) for factor, it in terms)
    resolved = [(factor, it._core) for factor, (_, it) in zip(factors, terms, strict=True)]
    return resolved, checked_comparison(comparison), scaled(constant, scale, "the constant")


def _pairs(pairs: Iterable[Iterable[Any]], what: str) -> tuple[Any, ...]:
    copied = tuple(listed(pair, what) for pair in listed(pairs, what))
    if wrong := [pair for pair in copied if len(pair) != 2]:
        raise ArgumentError(f"expected {what}, not {wrong[0]!r}")
    return copied


def _on_element(name: str, args: tuple[Any, ...], *leading: _native.Variable) -> Constraint:
    variable, element = checked(args[-2], SetVar), args[-1]

    def resolve(graph: Graph) -> tuple[Any, ...]:
        return *leading, variable._core, element_index(graph, variable.kind, element)

    return Constraint(name, args, resolve)


def equals(variable: IntVar, value: float) -> Constraint:
    """The variable has this value."""
    units = checked(variable, IntVar)._units(value)
    return _fixed("equals", (variable, value), variable._core, units)


def within(variable: IntVar, low: float, high: float) -> Constraint:
    """The variable is from `low` to `high`, both included."""
    units = checked(variable, IntVar)._units
    return _fixed("within", (variable, low, high), variable._core, units(low), units(high))


def one_of(variable: IntVar, values: Iterable[float]) -> Constraint:
    """The variable takes one of the values."""
    units, copied = checked(variable, IntVar)._units, listed(values, "values")
    return _fixed("one_of", (variable, copied), variable._core, list(map(units, copied)))


def same(one: IntVar, other: IntVar) -> Constraint:
    """The two variables are equal."""
    return _fixed("same", (one, other), whole(one), whole(other))


def linear(
    terms: Iterable[tuple[int, IntVar]], comparison: Comparison, constant: float
) -> Constraint:
    """The sum of the `(coefficient, variable)` terms compares so with `constant`."""
    args = _pairs(terms, "(coefficient, variable)"), comparison, constant
    return _fixed("linear", args, *_sum(*args))


def linear_iff(
    truth: BoolVar, terms: Iterable[tuple[int, IntVar]], comparison: Comparison, constant: float
) -> Constraint:
    """`truth` is true exactly when the `linear` comparison holds."""
    args = _pairs(terms, "(coefficient, variable)"), comparison, constant
    return _fixed("linear_iff", (truth, *args), _boolean(truth), *_sum(*args))


def all_different(variables: Iterable[IntVar]) -> Constraint:
    """No two of the variables are equal."""
    copied = listed(variables, "variables")
    return _fixed("all_different", (copied,), list(map(whole, copied)))


def table(variables: Iterable[IntVar], rows: Iterable[Iterable[int]]) -> Constraint:
    """The variables take the values of one of the rows."""
    columns = listed(variables, "variables")
    copied = tuple(
        tuple(integer(value, "a value in the table") for value in listed(row, "values"))
        for row in listed(rows, "rows")
    )
    return _fixed("table", (columns, copied), list(map(whole, columns)), copied)


def clause(literals: Iterable[tuple[BoolVar, bool]]) -> Constraint:
    """At least one of the `(variable, value)` pairs holds."""
    copied = _pairs(literals, "(variable, value)")
    return _fixed("clause", (copied,), [(_boolean(it), bool(value)) for it, value in copied])


def implies(condition: BoolVar, consequence: BoolVar) -> Constraint:
    """If `condition` is true, so is `consequence`."""
    return _fixed("implies", (condition, consequence), _boolean(condition), _boolean(consequence))


def edge_ends(edge: IntVar, tail: IntVar, head: IntVar) -> Constraint:
    """`edge` is the index of an edge of G, and `tail` and `head` are the indices of its ends."""
    return _fixed("edge_ends", (edge, tail, head), whole(edge), whole(tail), whole(head))


def contains(variable: SetVar, element: Any) -> Constraint:
    """The set holds the element."""
    return _on_element("contains", (variable, element))


def lacks(variable: SetVar, element: Any) -> Constraint:
    """The set does not hold the element."""
    return _on_element("lacks", (variable, element))


def contains_iff(truth: BoolVar, variable: SetVar, element: Any) -> Constraint:
    """`truth` is true exactly when the set holds the element."""
    return _on_element("contains_iff", (truth, variable, element), _boolean(truth))


def member(element: IntVar, variable: SetVar) -> Constraint:
    """The set holds the value of `element`, or the node or edge with that index."""
    return _fixed("member", (element, variable), whole(element), *_sets(variable))


def member_iff(truth: BoolVar, element: IntVar, variable: SetVar) -> Constraint:
    """`truth` is true exactly when `member` holds."""
    args = truth, element, variable
    return _fixed("member_iff", args, _boolean(truth), whole(element), *_sets(variable))


def subset(part: SetVar, whole: SetVar) -> Constraint:
    """Every element of `part` is in `whole`."""
    return _fixed("subset", (part, whole), *_sets(part, whole))


def subset_iff(truth: BoolVar, part: SetVar, whole: SetVar) -> Constraint:
    """`truth` is true exactly when `subset` holds."""
    return _fixed("subset_iff", (truth, part, whole), _boolean(truth), *_sets(part, whole))


def same_set(one: SetVar, other: SetVar) -> Constraint:
    """The two sets are equal."""
    return _fixed("same_set", (one, other), *_sets(one, other))


def union(one: SetVar, other: SetVar, both: SetVar) -> Constraint:
    """`both` is `one | other`."""
    return _fixed("union", (one, other, both), *_sets(one, other, both))


def intersection(one: SetVar, other: SetVar, common: SetVar) -> Constraint:
    """`common` is `one & other`."""
    return _fixed("intersection", (one, other, common), *_sets(one, other, common))


def disjoint(one: SetVar, other: SetVar) -> Constraint:
    """The two sets share no element."""
    return _fixed("disjoint", (one, other), *_sets(one, other))


def cardinality(variable: SetVar, low: int, high: int) -> Constraint:
    """The set has from `low` to `high` elements, both included."""
    sizes = integer(low, "the least size", 0), integer(high, "the greatest size", 0)
    return _fixed("cardinality", (variable, low, high), *_sets(variable), *sizes)


def select(choice: BoolVar, if_true: SetVar, if_false: SetVar, chosen: SetVar) -> Constraint:
    """`chosen` is `if_true` or `if_false`, as `choice` says."""
    sets = if_true, if_false, chosen
    return _fixed("select", (choice, *sets), _boolean(choice), *_sets(*sets))


def region(variable: SetVar) -> Constraint:
    """The set's nodes are connected among themselves by the graph's edges, whatever G is."""
    if checked(variable, SetVar).kind != "nodes":
        raise ArgumentError(f"{variable} holds {variable.kind}; use `set_var(nodes=...)`")
    return _fixed("region", (variable,), variable._core)
