"""A user's model as the tools see it: loading it, describing it, and sending it to a worker."""
