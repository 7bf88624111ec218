"""The open design, its result, and the threads that keep them in step."""
