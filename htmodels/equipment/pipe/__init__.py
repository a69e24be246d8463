"""A stream in a pipe, joined to a network of nodes."""
