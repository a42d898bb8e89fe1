"""`python -m certsep`."""

import sys

from certsep.cli import main

if __name__ == "__main__":
    sys.exit(main())
