"""What is refused, why a unit has no solution, and what to know about an answer."""
