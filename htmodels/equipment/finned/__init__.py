"""Finned banks and air coolers."""
