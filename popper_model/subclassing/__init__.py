"""What makes a subclass's code take effect, and what names the code that cannot."""
