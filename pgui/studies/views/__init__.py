"""The numbers behind each plot of a result's pattern."""
