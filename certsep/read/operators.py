"""The documented way to read a state or an observable without asking a question."""

from certsep.read.meaning.matrices.operators import read_observable, read_state

__all__ = ["read_observable", "read_state"]
