from pgui.ui.plots.convergence import ConvergenceAndWeights as Details

__all__ = ["Details"]
