"""What travels between a page and the queue's process: an order, and news of it.

The server passes both on. They hold only plain values, so that it need not import the model.
"""

import json
import pickle
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple
from uuid import uuid4

from ...inputs.files import digest

if TYPE_CHECKING:
    from ...experiments.planning.scenario import Scenario


@dataclass(frozen=True)
class Order:
    """Two orders with the same key give the same results, so pages can share them."""

    key: str
    data: dict[str, Any] = field(compare=False)  # that of the scenario's file
    model: bytes = field(compare=False)  # a pickled `PortableModel`, or nothing
    time_limit: float  # seconds for a step
    has_stock_rules: bool
    wanted: str  # an outcome. The sweep ends at the first run that has it.

    @classmethod
    def of(
        cls, scenario: "Scenario", time_limit: float, has_stock_rules: bool = True, wanted: str = ""
    ) -> "Order":
        from ...experiments.user_models.portable import PortableModel

        spec, data, model = scenario.spec, scenario.as_dict(), b""
        version: Any = spec.version
        if spec.name:
            portable = PortableModel(spec)
            portable.prepare("mesa", is_sent=True)
            model = pickle.dumps(portable)
            version = version or uuid4()  # nothing says whether a notebook's class has changed
        text = json.dumps([data, version, time_limit, wanted], sort_keys=True, default=str)
        return cls(digest(text.encode()), data, model, time_limit, has_stock_rules, wanted)


class News(NamedTuple):
    patch: str  # on what the browser has been told so far
    is_last: bool
    files: dict[str, str]  # the tables of a finished sweep, by name
    may_be_kept: bool  # whether the same order would give the same again later
