"""Off-axis envelopes of satellite terminals: the rules, the request, and its zones."""
