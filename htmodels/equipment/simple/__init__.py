"""Units without a geometry."""
