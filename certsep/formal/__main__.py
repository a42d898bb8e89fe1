"""Build the formal checker if need be, and print its path."""

import argparse
import sys

from certsep.formal.program import Unavailable, program

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m certsep.formal", description=__doc__)
    parser.add_argument("--audit", action="store_true", help="also run coqchk, and compare the axioms")
    try:
        print(program(audit=parser.parse_args().audit))
    except Unavailable as error:
        sys.exit(f"certsep: error: {error}")
