"""Newton steps that make the limits hold between the samples."""
