"""Element patterns from HFSS, CST and FEKO."""
