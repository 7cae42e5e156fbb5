"""The model's parameters and formulas, which every engine shares. Nothing here imports Mesa."""
