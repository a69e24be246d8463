"""What every unit with a heated stream is composed of: sides, channels, a wall and a flow arrangement."""
