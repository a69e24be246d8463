"""Spiral, lamella and graphite-block exchangers."""
