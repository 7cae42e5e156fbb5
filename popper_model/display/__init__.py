"""Colours, plots and progress bars."""
