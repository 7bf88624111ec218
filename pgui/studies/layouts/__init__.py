"""Designing the array: its size, which of its ports are on, and where its elements lie."""
