"""Many builds of one set of weights, drawn and judged together."""
