"""The best buildable design within limits, by branch and bound."""
