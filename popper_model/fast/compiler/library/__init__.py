"""Translating calls of what Python, NumPy and Mesa provide. `calls.py` finds them in the tables."""
