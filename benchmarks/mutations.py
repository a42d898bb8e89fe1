"""Change the checker in small ways, with mutmut, and list the changes that no test notices.

    python -m benchmarks.mutations FOLDER [PATTERN...]

FOLDER holds the work, and a second run goes on where the first stopped. A pattern picks functions by name.
The changes are to numbers, operators, keywords and names. The sections that cannot make a certificate pass
are left out.
"""

import ast
import collections
import difflib
import fnmatch
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
FIRST_SKIPPED_SECTION = re.compile(r"^# [0-9]+\. The claim in words", re.MULTILINE)
READERS = (
    "fields choice items index integers number non_negative common_denominator read_array read_hermitian"
)
WORDED = dict.fromkeys([*READERS.split(), "require", "in_domain"], 1) | {"InvalidCertificate": 0}
OUTCOMES = {None: "not run", 0: "survived", 33: "survived"}  # by exit status; 33 if no test calls it
SETTINGS = """[mutmut]
source_paths=certsep
only_mutate=certsep/checker.py
also_copy=docs
    benchmarks
disable_mutation_types=string
    assignment
    argument
    lambda
timeout_multiplier=3
pytest_add_cli_args_test_selection=tests/checker
pytest_add_cli_args=--ignore=tests/checker/test_command.py
    --ignore=tests/checker/test_cost.py
"""


class WithoutWords(ast.NodeTransformer):
    """Blanks the arguments that only name a part or give a reason."""

    def visit_Call(self, node):
        self.generic_visit(node)
        place = WORDED.get(getattr(node.func, "id", ""), len(node.args))
        node.args[place : place + 1] = [ast.Constant("")] * (place < len(node.args))
        return node

    def visit_Assign(self, node):
        return None if ast.unparse(node.targets[0]) == "reason" else self.generic_visit(node)

    def visit_Expr(self, node):
        return ast.Pass() if "meter" in ast.unparse(node) else self.generic_visit(node)


def changes(folder):
    """For each mutant that changes more than words: its name, and the lines that differ."""
    text = (ROOT / "certsep" / "checker.py").read_text(encoding="utf-8")
    judged = set(re.findall(r"def (\w+)", text[: FIRST_SKIPPED_SECTION.search(text).start()]))
    tree = ast.parse((folder / "mutants" / "certsep" / "checker.py").read_text(encoding="utf-8"))
    bodies = {
        node.name: ast.unparse(ast.Module(WithoutWords().visit(node).body, [])).splitlines()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and "__mutmut_" in node.name
    }
    for name, lines in bodies.items():
        stem = name.rpartition("_")[0]
        function = re.sub(r"^x_|^xǁ\w+ǁ", "", stem.removesuffix("__mutmut"))
        differing = [
            line for line in difflib.unified_diff(bodies[f"{stem}_orig"], lines, n=0) if line[0] != "@"
        ]
        if function in judged and differing:
            yield f"certsep.checker.{name}", differing[2:]


def mutmut(folder, *names):
    with open(folder / "log", "w") as log:
        subprocess.run([sys.executable, "-m", "mutmut", "run", *names], cwd=folder, stdout=log, check=True)


def main(folder, *patterns):
    folder = Path(folder)
    for part in ("certsep", "tests", "docs", "benchmarks"):
        shutil.copytree(ROOT / part, folder / part, dirs_exist_ok=True)
    shutil.copy(ROOT / "pyproject.toml", folder)
    (folder / "setup.cfg").write_text(SETTINGS)
    mutmut(folder, "certsep.checker.x_wave__mutmut_1")  # which writes all the mutants
    wanted = {
        name: lines
        for name, lines in changes(folder)
        if not patterns or any(fnmatch.fnmatch(name, f"*{pattern}__mutmut_*") for pattern in patterns)
    }

    def statuses():
        return json.loads((folder / "mutants" / "certsep" / "checker.py.meta").read_text())[
            "exit_code_by_key"
        ]

    if open_ones := [name for name, status in statuses().items() if name in wanted and not status]:
        mutmut(folder, *open_ones)
    found = statuses()
    for name, lines in wanted.items():
        if OUTCOMES.get(found[name]) == "survived":
            print(name, *lines, sep="\n    ")
    tally = collections.Counter(OUTCOMES.get(found[name], "noticed") for name in wanted)
    print(dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
