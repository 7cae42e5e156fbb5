"""Making runs and sweeps, and storing, analysing and drawing their results."""
