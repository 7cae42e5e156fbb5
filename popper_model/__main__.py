"""`python -m popper_model` is the `popper` command."""

import sys

if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # the current folder, whose files must not hide Python's own modules
    from .cli import main

    main()
