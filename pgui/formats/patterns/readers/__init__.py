"""A module for each format of pattern file.

Each has ``NAME``, ``recognizes(lines)`` for a file's first lines, and ``read(path)``, which yields
a PortPattern for every port and frequency in the file.
"""
