"""The trade-off of gain against EIRP."""
