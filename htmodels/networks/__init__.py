"""Nodes, and the networks that they form between units."""
