"""The table that a beamformer loads: as a matrix, a ``$readmemh`` file and a C header."""
