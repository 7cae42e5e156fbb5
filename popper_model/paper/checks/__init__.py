"""The paper's checkable statements, each with its criterion above the code that measures it."""

from . import conjectures, curves, delay, europe, maps

__all__ = ["conjectures", "curves", "delay", "europe", "maps"]
