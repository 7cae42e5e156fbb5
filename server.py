"""The dashboard, for `solara run server.py`. `popper serve` opens the same page."""

from popper_model.dashboard.app import Layout, Page

__all__ = ["Layout", "Page"]
