"""The model's rules on arrays, compiled with Numba. `simulate(engine="fast")` is the way in."""

from .driver import run

__all__ = ["run"]
