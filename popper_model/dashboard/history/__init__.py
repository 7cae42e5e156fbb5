"""One run on the page, and what the page remembers of it. Nothing here is a widget or a picture."""
