"""One browser's run, and what its buttons do. Nothing here is a widget or a picture."""
