"""Studies as they are saved with a design. Importing these loads no solver."""
