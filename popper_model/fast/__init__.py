"""The model on arrays, compiled with Numba. `compiler/` does the same for a user's rules."""
