"""Certificates at the edge of what checker.py accepts, on which the formal checker must agree with it.

    python -m benchmarks.edges [ROUNDS]

For each number of each frozen certificate, halving finds the two values, 2^-HALVINGS apart, between which
checker.py changes its answer. Other changes damage one value, key or letter at random.
"""

import copy
import json
import random
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

from certsep import checker
from certsep.formal.program import ask, program

FROZEN = sorted((Path(__file__).parents[1] / "tests" / "frozen").glob("*.cert.json*"))
HALVINGS = 48  # which stays above the precision of either checker's logarithms and intervals
NUMBERS = (
    *(
        "lower",
        "upper",
        "delta",
        "width",
        "p_value",
        "significance",
        "radius",
        "imprecision",
        "value",
        "error",
    ),
    *("bound", "shift", "level", "identity", "weight", "divisor", "time", "from", "to"),
    *("coefficients", "weights", "mixture_shifted", "physical_shifted"),
)
ODD_VALUES = (None, True, 0, 1, -1, 2, "", "0", "1", "-1", "1/0", "0.5", "1e3", "x", [], {}, ["0"], [0])
OTHER_CHARACTERS = "ab.cz012-/"


def places(value, path=()):
    yield path, value
    members = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, member in members:
        yield from places(member, (*path, key))


def by_role(certificate):
    """The places, grouped by their keys, so that a long array is picked no more often than one number."""
    roles = defaultdict(list)
    for path, value in places(certificate):
        roles[(*(key for key in path if isinstance(key, str)), type(value))].append((path, value))
    return roles


def changed(certificate, path, value=..., repeat=False):
    """Without a value, the member is removed; or else repeated."""
    if not path:
        return value
    outer, key = copy.copy(certificate), path[0]
    if path[1:] or value is not ...:
        outer[key] = changed(outer[key], path[1:], value, repeat)
    elif repeat and isinstance(outer, list):
        outer.insert(key, outer[key])
    else:
        del outer[key]
    return outer


def is_accepted(certificate):
    try:
        checker.check(certificate)
    except checker.InvalidCertificate:
        return False
    return True


def numbers(certificate, rng):
    """One place for each role that a number has."""
    for (*keys, kind), found in by_role(certificate).items():
        path, text = rng.choice(found)
        if kind is str and keys[-1] in NUMBERS and checker.NUMBER.fullmatch(text):
            yield path, Fraction(text)


def edge(certificate, path, inside, direction):
    """The last certificate that is accepted in this direction, and the first that is not."""
    outside = inside + direction * (abs(inside) + 1)
    if not is_accepted(changed(certificate, path, str(outside))):
        for _ in range(HALVINGS):
            middle = (inside + outside) / 2
            is_inside = is_accepted(changed(certificate, path, str(middle)))
            inside, outside = (middle, outside) if is_inside else (inside, middle)
    return [changed(certificate, path, str(value)) for value in (inside, outside)]


def damaged(certificate, rng):
    path, value = rng.choice(rng.choice(list(by_role(certificate).values())[1:]))
    options = [changed(certificate, path, rng.choice(ODD_VALUES))]
    options.append(changed(certificate, path, repeat=rng.random() < 0.5))
    if type(value) is int:
        options += [changed(certificate, path, value + step) for step in (-1, 1)]
    if isinstance(value, str) and value:
        at, letter = rng.randrange(len(value)), rng.choice(OTHER_CHARACTERS)
        options += [changed(certificate, path, value[:at] + letter + value[at + n :]) for n in (0, 1)]
    if isinstance(value, list):
        options.append(changed(certificate, path, rng.sample(value, len(value))))
    if isinstance(value, dict):
        options.append(changed(certificate, path, value | {"denominator": "3"}))
    return path, rng.choice(options)


def main(rounds):
    formal, tally = program(), Counter()
    for file in FROZEN:
        certificate, rng = checker.parse(file.read_bytes()), random.Random(file.name)
        cases = [
            (path, each)
            for path, value in numbers(certificate, rng)
            for direction in (-1, 1)
            for each in edge(certificate, path, value, direction)
        ]
        tally["at an edge"] += len(cases)
        for path, each in cases + [damaged(certificate, rng) for _ in range(rounds)]:
            expected, answer = is_accepted(each), ask(formal, json.dumps(each).encode())
            tally["accepted" if expected else "refused"] += 1
            if expected != answer.is_proved:
                tally["DIFFER"] += 1
                print(file.name, path, "checker.py accepts:", expected, answer.lines[0], flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
