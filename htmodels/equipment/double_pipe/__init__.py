"""Double pipes and hairpins."""
