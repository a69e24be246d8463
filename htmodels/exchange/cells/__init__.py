"""A unit cut into cells, each with its own properties, pressure, wall temperature and films."""
