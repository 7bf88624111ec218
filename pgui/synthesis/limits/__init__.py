"""A file for each kind of limit. It gives its rows, projects onto itself, and judges weights."""
