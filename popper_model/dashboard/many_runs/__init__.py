"""Experiments on the page. Each is a `Scenario`, and is run by the code behind `popper sweep`."""
