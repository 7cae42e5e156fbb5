"""The replication: the paper's figures redrawn, and its claims checked."""
