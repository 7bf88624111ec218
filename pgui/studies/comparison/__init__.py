"""One request by several methods and by classic tapers."""
