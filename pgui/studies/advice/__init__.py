"""Requests near one that is not met, or whose limits cost gain. Each has been solved in full."""

from pgui.studies.advice.search import (
    NOTHING_HELPS,
    Advice,
    Offered,
    largest_errors_steps,
    needs_advice,
    offer_steps,
)

__all__ = [
    "NOTHING_HELPS",
    "Advice",
    "Offered",
    "largest_errors_steps",
    "needs_advice",
    "offer_steps",
]
