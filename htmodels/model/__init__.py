"""What every block is made of: keys, parts, units, their plans and their fluids."""
