"""A user's model on the fast engine. A reader of the model never needs to open this folder.

`docs/compiler.md` follows one rule through it. The files, in the order in which they work:

    translate:  translator -> entries -> statements, calls, attributes, expressions, library/
    compile:    machine_code, with runtime/ (the functions that translated code calls)
    compare:    trial/
    run:        driver -> engine (the stock stages), storage
"""
