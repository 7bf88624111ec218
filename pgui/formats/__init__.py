"""One module for each file format, in or out, over one tolerant table reader."""
