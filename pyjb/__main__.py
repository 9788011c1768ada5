"""`python -m pyjb`, for where the folder of scripts is not on the path."""

import sys

from pyjb._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
