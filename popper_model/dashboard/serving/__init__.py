"""Serving the page to a class: the server, its worker processes, and what guards them."""
