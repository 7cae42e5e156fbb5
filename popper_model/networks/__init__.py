"""Friendship networks and their files. Nothing here knows the model."""
