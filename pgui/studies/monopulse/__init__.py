"""A difference beam against a sum beam."""
