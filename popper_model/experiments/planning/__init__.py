"""What to run: a scenario, its file, its design and its control."""
