"""The questions. Each has a file of its own name in the folders that docs/architecture.md lists."""

import importlib
from typing import Any

# For each question, the first version of the certificate's format that has it.
QUESTIONS = {
    "decide": 1,
    "bound": 1,
    "threshold": 1,
    "measured": 1,
    "counts": 2,
    "sweep": 2,
}


def home(package: str, question: str) -> Any:
    """The question's module in that package."""
    return importlib.import_module(f"{package}.{question}")
