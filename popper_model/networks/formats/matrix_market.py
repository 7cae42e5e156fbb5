"""Matrix Market, through SciPy."""

import io
import re
from collections.abc import Iterator

from ..listing import Listing, announced
from ..tables.matrices import fill

_TWO_MODES = re.compile(r"(?im)^%.*\bbip(artite)?\b")  # in a comment of KONECT or SuiteSparse


def read_matrix_market(text: str, most_people: int | None) -> Iterator[Listing]:
    from scipy import io as matrix_io
    from scipy import sparse

    lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()]
    lines[0] = "%%" + lines[0].lstrip("%")  # Network Repository writes one
    data = "\n".join([*lines, ""]).encode("ascii", "replace")
    rows, columns, entries, layout, _, symmetry = matrix_io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise ValueError(f"a network needs a square matrix, and this one is {rows} by {columns}.")
    listing = Listing(announced(rows, most_people))
    # Each entry takes a byte at least, but a symmetric array holds only half of those it announces.
    if entries > len(data) * (2 if layout == "array" else 1):
        raise ValueError(f"it announces {entries:,} entries and holds fewer.")
    matrix = sparse.coo_array(matrix_io.mmread(io.BytesIO(data), spmatrix=False))
    keep = (symmetry == "general") | (matrix.row >= matrix.col)
    parts = matrix.row[keep] + 1, matrix.col[keep] + 1, matrix.data[keep].real.astype(str)
    fill(listing, zip(*(part.tolist() for part in parts), strict=True))
    if symmetry == "general" and _TWO_MODES.search(text):
        listing.doubts.append(
            "A comment says that it has two modes, but rows and columns count as the same people."
        )
    yield listing
