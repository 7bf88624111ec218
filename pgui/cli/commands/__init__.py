"""Each command declares its own flags, and returns the exit code."""
