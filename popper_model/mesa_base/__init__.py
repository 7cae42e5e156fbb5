"""What lies between Mesa and `model.py`: the base classes, and all that they do during a run."""
