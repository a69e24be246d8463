"""A plant log held against a model: duty, heat balance and fouling row by row, and where the fouling is heading."""
