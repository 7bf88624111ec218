from pgui.ui.pages.weight_maps import WeightMaps

__all__ = ["WeightMaps"]
