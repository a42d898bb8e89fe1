"""Write checker.py: one header, the imports of all the parts, and then each part under its title."""

import ast
import textwrap
from collections import defaultdict
from pathlib import Path

from certsep.checker_parts import PARTS

HERE = Path(__file__).parent
WIDTH = 110
INDENT = " " * 4
RULE = "# " + "=" * 102
HEADER = '''"""Check certsep certificates in exact arithmetic. For usage, run: python checker.py --help

This file stands alone. It is meant to be read beside docs/certificate-format.md, whose sections are
quoted by name, and docs/soundness.md, which proves the lemmas. It is assembled from the files of
certsep/checker_parts, one to a section; changes are made there.

Contents

{contents}

A check has two passes. The first reads every part, requires its form, and charges its estimated cost to
a meter. The second does the arithmetic. So each rule has a function `read_...`, a function `check_...`
and a function `..._cost`. A cost can refuse a certificate but never accept one, so an audit of soundness
may skip the functions that estimate it, and every line that names the meter.
"""

from __future__ import annotations

{imports}

PARTS = (  # the file that each section comes from
{parts}
)
'''
FOOTER = '\n\nif __name__ == "__main__":\n    sys.exit(main(sys.argv[1:]))\n'


def import_line(module: str, names: list[str]) -> str:
    line = f"from {module} import {', '.join(names)}"
    wrapped = [f"from {module} import (", *(f"{INDENT}{name}," for name in names), ")"]
    return line if len(line) <= WIDTH else "\n".join(wrapped)


def assembled() -> str:
    modules, names = set[str](), defaultdict[str, set[str]](set)
    titles, sections = [], []
    for number, part in enumerate(PARTS, 1):
        text = (HERE / f"{part}.py").read_text(encoding="utf-8")
        tree = ast.parse(text)
        imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        for node in imports:
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif node.module and not node.module.startswith(("certsep", "__future__")):
                names[node.module].update(alias.name for alias in node.names)
        title, body = str(ast.get_docstring(tree)).rstrip("."), text.split("\n")[imports[-1].end_lineno :]
        titles.append(f"    {number:2}. {title}")
        sections.append(f"\n{RULE}\n# {number}. {title}\n{RULE}\n" + "\n".join(body))
    lines = [f"import {module}" for module in sorted(modules)]
    lines += [import_line(module, sorted(names[module])) for module in sorted(names)]
    parts = textwrap.fill(
        " ".join(f'"{part}",' for part in PARTS), WIDTH, initial_indent=INDENT, subsequent_indent=INDENT
    )
    header = HEADER.format(contents="\n".join(titles), imports="\n".join(lines), parts=parts)
    return header + "\n".join(sections) + FOOTER


if __name__ == "__main__":
    (HERE.parent / "checker.py").write_text(assembled(), encoding="utf-8")
