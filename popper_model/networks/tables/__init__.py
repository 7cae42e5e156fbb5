"""Reading a table: a survey, a list of links, a matrix or a roster. Start at `layouts.py`."""
