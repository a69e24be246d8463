"""Starting values for a unit between two streams."""
