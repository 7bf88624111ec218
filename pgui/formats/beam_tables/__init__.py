"""The table of a design's beams, with a row for each request: in files, and in the window."""
