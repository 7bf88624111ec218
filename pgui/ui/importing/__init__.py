"""The import of patterns."""
