"""Questions that take more than one solve, or more than the solve."""
