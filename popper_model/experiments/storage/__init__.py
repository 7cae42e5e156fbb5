"""A sweep's folder: its record, its lock, its journal, and older formats."""
