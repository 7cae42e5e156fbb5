"""`popper site`: the page as static files, with its Python in the visitor's own browser."""
