"""The tabs that run a study of the design."""
