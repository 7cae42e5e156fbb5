"""A user's own model, as the tools meet it: its file, its source, its errors."""
