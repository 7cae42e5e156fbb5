"""Scenario files, and sweeps that use every core, resume, and run on a cluster."""
