"""Splitters, mixers, valves and pumps."""
