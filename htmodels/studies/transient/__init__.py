"""A model followed in time."""
