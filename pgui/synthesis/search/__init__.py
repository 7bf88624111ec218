"""The default method: one driver over two back ends."""
