"""Mistakes that can be seen in a class's description, before it runs."""
