"""Run the command line as ``python -m sage_padicradii``."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
