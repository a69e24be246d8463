"""Gasketed plate exchangers."""
