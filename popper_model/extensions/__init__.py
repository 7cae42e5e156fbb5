"""Beyond the paper. Each extension is off by default, and then draws no random number."""
