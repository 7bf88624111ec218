"""Where floors and ceilings lie, and where a pattern dips and peaks in them."""
