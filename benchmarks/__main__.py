"""python -m benchmarks [SECTION...]. The peers need Python 3.12 and pip install '.[bench]' numqi."""

import importlib
import os
import sys

SECTIONS = {
    "toqito": "peers",
    "numqi": "peers",
    "scip": "peers",
    "grid": "grid",
    "scaling": "scaling",
    "verdicts": "targets",
    "paper": "targets",
    "thresholds": "targets",
    "parties": "targets",
    "reach": "targets",
    "large": "large",
    "dimension": "dimension",
    "limits": "dimension",
    "counts": "counts",
    "calibration": "counts",
    "power": "counts",
    "shots": "counts",
    "formal": "formal",
    "degrees": "degrees",
    "families": "families",
    "sharing": "families",
    "small": "targets",
    "stacks": "stacks",
    "workers": "targets",
    "memory": "targets",
}

if __name__ == "__main__":
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"no section {min(unknown)!r}; choose from {', '.join(SECTIONS)}")
    for section in sys.argv[1:] or SECTIONS:
        print(f"\n## {section}", flush=True)
        getattr(importlib.import_module(f"benchmarks.{SECTIONS[section]}"), section)()
