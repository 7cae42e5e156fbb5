"""A user's model on the fast engine. A reader of the model never needs to open this folder.

`docs/compiler.md` follows one rule through it.

    translating: translator -> entries -> statements -> expressions, attributes, calls, library/
    compiling:   machine_code, with runtime/ (what translated code calls)
    proving:     trial/
    running:     driver -> engine (the stock stages), storage
"""
