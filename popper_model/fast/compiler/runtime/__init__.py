"""What translated code calls. Nothing here allocates memory."""
