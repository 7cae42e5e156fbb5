"""What keeps the Mesa model fast and consistent, out of the way of its rules."""
