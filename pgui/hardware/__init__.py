"""What real beamformers can set."""
