"""From `model=` to a blueprint: what each tool loads, stores and sends to its workers."""
