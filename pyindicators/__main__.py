"""`python -m pyindicators` is the same as the `pyindicators` command."""

import sys

from pyindicators.cli import main

if __name__ == "__main__":
    sys.exit(main())
