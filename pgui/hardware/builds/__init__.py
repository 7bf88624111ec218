"""Monte Carlo trials: many builds of one set of weights with random errors, judged together."""
