"""Making runs: here, on every core, or on a cluster."""
