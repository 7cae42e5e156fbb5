"""A user's model on the fast engine. A reader of the model never needs to open this folder.

`translator.py` rewrites the user's methods as plain functions of numbers, and refuses what it
cannot rewrite. Numba compiles those functions. `driver.py` takes the steps in Python. It calls in
turn the user's compiled functions, and the fast engine's stages, which are compiled only once.

    translating: translator -> entries -> statements -> expressions, attributes, calls, library
    running:     driver -> engine (the stock stages), runtime (what translated code calls)
"""
