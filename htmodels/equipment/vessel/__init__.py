"""Agitated vessels."""
