"""A whole model: the flowsheet, its assembly and its result."""
