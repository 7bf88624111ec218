"""The system figures of a satellite terminal, for the compliance table: G/T and off-axis levels."""
