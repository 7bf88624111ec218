"""What failed ports do to a beam, and what new weights win back."""
