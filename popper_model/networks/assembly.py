"""From a reader's listing to a network: which rows are links, who counts, and who is who."""

from dataclasses import replace

from .choices import ABSENT, Choices
from .listing import Listing
from .network import Network
from .relations import rows_of_relation
from .ties import guess_tie, linked_rows
from .traits import with_traits

_FEWEST_COMPLETE = 5  # people: fewer may well all be friends


def select_links(listing: Listing, choices: Choices) -> int:
    """Keep only the rows that are links, and return how many rows the relation had."""
    rows = rows_of_relation(listing, None if listing.is_the_relation else choices.relation)
    if listing.society:  # the people of other classes do not count
        ends = (end for row in rows for end in listing.pairs[row])
        listing.people = list(dict.fromkeys([*listing.people, *ends]))
    else:
        listing.people = listing.everyone()
    tie = choices.tie or guess_tie(listing, len(listing.everyone()))
    kept = linked_rows(listing, rows, tie, choices.negative)
    if "value" in listing.columns and not listing.numbered:  # a matrix's diagonal is no loss
        rows = [row for row in rows if len(set(listing.pairs[row])) == 2]
    listing.pairs = [listing.pairs[row] for row in kept]
    return len(rows)


def assemble(listing: Listing, name: str, choices: Choices, rows: int | None = None) -> Network:
    """The network of the selected links. With `rows`, surprising counts are doubted."""
    if listing.absent:
        listing.offers["absent"] = list(ABSENT)
        if choices.absent == "drop":
            listing.drop(listing.absent)
            rows = rows and len(listing.pairs)
    people = listing.everyone()
    network = Network.from_pairs(listing.pairs, name, people)
    network = replace(network, labels=tuple(map(listing.label, people)))
    if rows is not None:
        _doubt_counts(listing, rows, network)
    network = with_traits(network, listing, people, choices)
    notes, doubts = ", ".join(listing.notes), tuple(dict.fromkeys(listing.doubts))
    return replace(network, read_as=notes, doubts=doubts, offers=listing.offers)


def _doubt_counts(listing: Listing, rows: int, network: Network) -> None:
    every_pair = network.people * (network.people - 1) // 2
    if not network.links:
        listing.doubts.append("It has no links.")
    elif 2 * network.links < rows:  # even if both people name each link, rows were lost
        listing.doubts.append(f"Its {rows:,} rows give only {network.links:,} links.")
    elif listing.columns and network.links == every_pair and network.people >= _FEWEST_COMPLETE:
        listing.doubts.append(
            "Everyone is linked to everyone. If that is wrong, choose a tie or a relation."
        )
