"""What `model.py` stands on: base classes, ties, and the code that reads and checks a subclass."""
