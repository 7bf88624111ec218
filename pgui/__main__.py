"""``python -m pgui``."""

import sys

from pgui.cli import main

sys.exit(main())
