"""Streams and their states, and the circuits that they form between units."""
