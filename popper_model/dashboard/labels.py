"""Putting the page's own words into a message that was written for files and commands."""

import re

from ..rules.columns import COLUMNS
from ..rules.declarations import label_for
from ..rules.parameters import Parameters


def with_labels(message: str, settings: type[Parameters]) -> str:
    """Replace each name such as `mean_degree` by the label that the page shows for it."""
    labels = {name: label_for(name) for name in COLUMNS}
    labels |= {name: each.label for name, each in settings.declarations.items()}
    return re.sub(r"\b\w+_\w+\b", lambda name: labels.get(name[0], name[0]), message)
