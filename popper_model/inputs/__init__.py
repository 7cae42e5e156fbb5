"""Checking what a user gives, and reading and writing files."""
