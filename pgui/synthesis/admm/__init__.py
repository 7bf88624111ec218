"""The paper's method: set-up, kernel, products and starts."""
