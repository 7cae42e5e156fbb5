"""The parameters, their changes in mid-run, and what each engine takes."""
