"""Open the window, or run a command: the same as ``pgui``."""

import sys

from pgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
