"""Tables that describe a design: positions, groups, masks, polygons and the hardware."""
