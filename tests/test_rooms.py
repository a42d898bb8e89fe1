"""Imports run one way, so that the trusted code can be read without the search."""

import ast
import graphlib
from collections import Counter

import pytest
from certified import ROOT

from certsep import _HOMES

READING = ["read.numbers", "read.notation", "read.containers", "states", "read.meaning", "read.operators"]
MAY_IMPORT = {
    "checker_parts": set(),
    "model": set(),
    "runtime": {"model"},
    "formal": {"model", "checker"},
    "prove": {"model", "runtime"},
    "search": {"model", "runtime"},
    **{room: {"model", *READING[:place]} for place, room in enumerate(READING)},
    "questions": {"model", "prove"},
    "strategies": {"model", "runtime", "prove", "search", "questions"},
    "report": {"model", "runtime", "prove", "search", "states", "formal", "check"},
    "api": {
        "model",
        "runtime",
        "prove",
        "search",
        "questions",
        "strategies",
        *READING,
        "report",
        "formal",
        "checker",
        "check",
    },
    "cli": {"model", "runtime", "prove", *READING, "report", "api"},
}


def imported(path):
    """Every module that a file imports, late imports included."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_room_is_listed():
    packages = {path.parent.name for path in (ROOT / "certsep").glob("*/__init__.py")}
    assert packages == {room.split(".")[0] for room in MAY_IMPORT}


@pytest.mark.parametrize("room", MAY_IMPORT)
def test_a_room_imports_only_those_below_it(room):
    place = ROOT / "certsep" / room.replace(".", "/")
    for path in list(place.rglob("*.py")) or [place.with_suffix(".py")]:
        for other in {*MAY_IMPORT, "checker", "check"} - {room} - MAY_IMPORT[room]:
            assert not any(f"{name}.".startswith(f"certsep.{other}.") for name in imported(path)), path


def test_no_folder_is_crowded():
    assert max(Counter(path.parent for path in (ROOT / "certsep").rglob("*.py")).values()) < 30


def module_graph():
    """What each module imports, late and for type checking too. A package stands for its __init__.py."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "certsep").rglob("*.py")
    }

    def module(name):
        if name.removeprefix("certsep.") in _HOMES:  # a public name, which is imported on first use
            return "certsep." + _HOMES[name.removeprefix("certsep.")]
        name = (
            "certsep.checker" if name.split(".")[0] == "checker" else name
        )  # as check.py finds it in a bundle
        return name if name in paths or not name else module(name.rpartition(".")[0])

    return {name: set(map(module, imported(path))) - {"", name} for name, path in paths.items()}


def test_no_circle_of_imports():
    graphlib.TopologicalSorter(module_graph()).prepare()
