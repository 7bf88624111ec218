"""The verdict over the plots."""
