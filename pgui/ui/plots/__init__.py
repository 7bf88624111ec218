"""The plots."""

import PySide6  # noqa: F401  (before pyqtgraph, so that it picks this binding)
