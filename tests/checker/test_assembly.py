"""checker.py is its parts, and nothing else."""

import ast
import sys

import pytest
from certified import ROOT
from test_rooms import imported

from certsep.checker_parts import PARTS
from certsep.checker_parts.__main__ import HERE, assembled


def test_the_script_is_up_to_date():
    script = (ROOT / "certsep" / "checker.py").read_text(encoding="utf-8")
    assert script == assembled(), "run: python -m certsep.checker_parts"


def test_every_part_is_listed():
    assert {path for path in HERE.rglob("*.py") if path.name[0] != "_"} == {
        HERE / f"{part}.py" for part in PARTS
    }


@pytest.mark.parametrize("part", PARTS)
def test_a_part_needs_only_the_standard_library_and_earlier_parts(part):
    earlier = tuple(f"certsep.checker_parts.{each.replace('/', '.')}." for each in PARTS[: PARTS.index(part)])
    for name in imported(HERE / f"{part}.py"):
        assert (
            name.startswith((*earlier, "certsep.checker_parts.PARTS"))
            or name.split(".")[0] in sys.stdlib_module_names
        )


def test_no_part_hides_a_name_of_another():
    body = ast.parse(assembled()).body
    names = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    names += [ast.unparse(node.targets[0]) for node in body if isinstance(node, ast.Assign)]
    assert len(set(names)) == len(names)
