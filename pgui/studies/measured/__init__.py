"""A beam that was measured: beside its prediction, judged, and fitted for its channels."""
