"""What a semidefinite program asks of a relaxation: a maximum, a distance, or a visibility.

Each has a score, which a witness and its bound prove, and which is higher for better ones. For the
first-order method, each gives the multiplier Y of its linear step: the state moves by the response to Y.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Protocol

import numpy as np

from certsep.model.exact import Complexes, Floats
from certsep.search.squares.moments import Entries, Response
from certsep.search.targets import Target, flatten, unflatten
from certsep.search.witnesses.tangents import Line

LASSO_STEPS = 3  # for each linear step on data. One is exact for Pauli words, and the rest start warm
POWER_STEPS, POWER_MARGIN = 20, 1.1  # estimate the norm of the rows' Gram matrix, and allow for the error


def traceless(matrix: Entries) -> Entries:
    return np.asarray(matrix - np.trace(matrix).real / len(matrix) * np.eye(len(matrix)))


def _unit_trace(state: Entries, response: Response) -> Entries:
    """The multiplier that brings the trace to 1."""
    return np.eye(len(state)) * float(1 - np.trace(state).real) / len(state) / response.on_identity


def _like(state: Entries, matrix: Complexes) -> Entries:
    """The matrix in the arithmetic of the state."""
    return matrix if np.iscomplexobj(state) else matrix.real


class Objective(Protocol):
    balance: float  # the norm of the squares, over that of the moments, at which the method measured fastest

    def multiplier(self, state: Entries, response: Response, step: float) -> Entries:
        """Y for the linear step from `state`, in which the objective has the weight `step`."""

    def witness(self, multiplier: Entries) -> tuple[Entries, Floats, float]:
        """The latest witness, its coefficients, and the positive ratio of the multiplier to it."""

    def score(self, coefficients: Floats, bound: float) -> float:
        """What the witness proves, given its bound."""

    def estimate(self, state: Entries) -> float:
        """The score of the relaxation's optimum, if `state` is it."""


def _unit_witness(multiplier: Entries) -> tuple[Entries, Floats, float]:
    witness = traceless(multiplier)
    norm = float(np.linalg.norm(witness)) or 1.0
    return witness / norm, flatten(witness) / norm, norm


class Maximum:
    """The greatest value of a traceless operator. The score is minus its bound."""

    balance = 4.0

    def __init__(self, operator: Complexes) -> None:
        self.operator, self._weight = operator, 1.0

    def multiplier(self, state: Entries, response: Response, step: float) -> Entries:
        self._weight = step / float(np.linalg.norm(self.operator))
        return self._weight * _like(state, self.operator) + _unit_trace(state, response)

    def witness(self, multiplier: Entries) -> tuple[Entries, Floats, float]:
        return _like(multiplier, self.operator), np.zeros(0), self._weight

    def score(self, coefficients: Floats, bound: float) -> float:
        return -bound

    def estimate(self, state: Entries) -> float:
        return -float(np.vdot(self.operator, state).real)


class Visibility:
    """The largest V with V·ρ + (1 − V)·N in the relaxation. The score is minus the V that is proved."""

    balance = 0.5

    def __init__(self, line: Line, radius: float = 0) -> None:
        self.line, self.radius, self._direction = line, radius, line.state - line.noise

    def multiplier(self, state: Entries, response: Response, step: float) -> Entries:
        direction = _like(state, self._direction)
        to_noise = response.apply(np.reciprocal, _like(state, self.line.noise) - state)
        along = response.apply(np.reciprocal, direction)
        pull = step * np.linalg.norm(direction) - np.vdot(direction, to_noise).real
        return np.asarray(to_noise + pull / np.vdot(direction, along).real * along)

    def witness(self, multiplier: Entries) -> tuple[Entries, Floats, float]:
        return _unit_witness(multiplier)

    def score(self, coefficients: Floats, bound: float) -> float:
        slope = float(coefficients @ flatten(self._direction)) - self.radius
        return (float(coefficients @ flatten(self.line.noise)) - bound) / slope if slope > 0 else -math.inf

    def estimate(self, state: Entries) -> float:
        along = np.vdot(self._direction, state - self.line.noise).real
        return -float(along / np.linalg.norm(self._direction) ** 2)


class Distance:
    """From a state or data to the relaxation. The score is a witness's gap."""

    balance = 0.7

    def __init__(self, target: Target) -> None:
        self.target, self._coefficients = target, np.zeros(len(target.values))

    def multiplier(self, state: Entries, response: Response, step: float) -> Entries:
        target, to_unit_trace = self.target, _unit_trace(state, response)
        if target.basis is None:
            pull = traceless(_like(state, unflatten(target.values)) - state)
            return response.apply(lambda value: step / (1 + step * value), pull) + to_unit_trace
        # The coefficients solve a lasso, since a row pulls only while it is outside its error bar.
        miss = target.values - target.measure(flatten(traceless(state))) - target.mixed
        rate, c = 1 / (1 / step + response.largest * self._gram_norm), self._coefficients
        for _ in range(LASSO_STEPS):
            moved = target.measure(flatten(response.apply(np.positive, traceless(target.operator(c)))))
            c = c + rate * (miss - moved - c / step)
            c = np.sign(c) * np.maximum(np.abs(c) - rate * target.errors, 0)
        self._coefficients = c
        return traceless(_like(state, target.operator(c))) + to_unit_trace

    @cached_property
    def _gram_norm(self) -> float:
        vector, norm = np.random.default_rng(0).normal(size=len(self.target.values)), 0.0
        for _ in range(POWER_STEPS):
            vector = self.target.measure(flatten(traceless(self.target.operator(vector))))
            norm = float(np.linalg.norm(vector)) or 1.0
            vector /= norm
        return POWER_MARGIN * norm

    def witness(self, multiplier: Entries) -> tuple[Entries, Floats, float]:
        if self.target.basis is None:
            return _unit_witness(multiplier)
        norm = float(np.linalg.norm(self._coefficients)) or 1.0
        return (
            _like(multiplier, self.target.operator(self._coefficients / norm)),
            self._coefficients / norm,
            norm,
        )

    def score(self, coefficients: Floats, bound: float) -> float:
        return float(coefficients @ self.target.corner(coefficients)) - bound

    def estimate(self, state: Entries) -> float:
        return float(np.linalg.norm(self.target.shortfall(self.target.measure(flatten(state)))))
