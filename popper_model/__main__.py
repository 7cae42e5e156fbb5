"""`python -m popper_model` is the `popper` command."""

from .cli import main

if __name__ == "__main__":
    main()
