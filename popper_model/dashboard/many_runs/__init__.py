"""Experiments on the page. Each is a `Scenario`, and is run by the code behind `popper sweep`.

question.py  what the viewer asks, and the scenario that follows from it
orders.py    that scenario, packed for the lab's process (see `serving/lab.py`)
progress.py  the sweep in that process, a slice at a time
borders.py   where the theory expects the outcome to change
"""
