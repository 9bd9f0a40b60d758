"""The exceptions. A call that raises one leaves the store as it was."""


class UnpruneError(Exception):
    """The base of every exception that unprune raises."""


class ArgumentError(UnpruneError, ValueError):
    """An argument makes no sense."""


class WrongTypeError(UnpruneError, TypeError):
    """An argument is of the wrong type."""


class WeightError(ArgumentError):
    """A weight is missing, negative, too large or not a number."""


class UnknownError(UnpruneError, KeyError):
    """The store has no such thing."""

    # A KeyError would put its message in quotes.
    __str__ = Exception.__str__


class UnknownNodeError(UnknownError):
    """The graph has no such node."""


class UnknownEdgeError(UnknownError):
    """The graph has no such edge, or it has several and the key was not given."""


class UnknownVariableError(UnknownError):
    """The variable belongs to another store, or its declaration was undone."""


class ColumnError(UnknownError):
    """No attribute has this name, or it holds something other than numbers."""


class StaleHandleError(UnknownError):
    """The handle or the label names no live constraint of this store."""


class InconsistentError(UnpruneError):
    """The constraints conflict, so nothing can be read until a culprit is retracted."""


class NoSolutionError(UnpruneError):
    """A solution was read from an outcome that has none."""


class HistoryError(UnpruneError):
    """There is nothing to undo, or to redo."""


class StateError(UnpruneError, RuntimeError):
    """The call cannot be made now, as in a batch or from a running propagator."""


class LimitError(UnpruneError):
    """A graph, a sum or a propagation is beyond what the library can handle."""


class ReadError(UnpruneError):
    """A file cannot be read. The message has its name, the line and the cause."""


class InternalError(UnpruneError):
    """A bug in unprune."""


class Conflict(UnpruneError):
    """What a propagator raises to say that its constraint cannot hold."""


class ReadWarning(UserWarning):
    """Something in a file was left out or assumed."""
