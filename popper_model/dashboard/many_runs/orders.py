"""An experiment as it travels from a page to the lab's process."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from ...blueprints.portable import PortableModel
from ...experiments.planning.scenario import Scenario, from_dict


@dataclass(frozen=True)
class Order:
    """Two orders with the same key give the same results, so pages can share them."""

    key: str
    data: dict[str, Any] = field(compare=False)  # that of the scenario's file
    model: PortableModel | None = field(compare=False)
    time_limit: float  # seconds for a step
    has_stock_rules: bool
    wanted: str  # an outcome. The sweep ends at the first run that has it.

    @classmethod
    def of(
        cls, scenario: Scenario, time_limit: float, has_stock_rules: bool = True, wanted: str = ""
    ) -> "Order":
        blueprint, data, model = scenario.blueprint, scenario.as_dict(), None
        version: Any = blueprint.files
        if blueprint.name:
            model = PortableModel(blueprint)
            model.prepare("mesa", is_sent=True)
            version = version or uuid4()  # nothing says whether a notebook's class has changed
        text = json.dumps([data, version, time_limit, wanted], sort_keys=True, default=str)
        key = hashlib.sha256(text.encode()).hexdigest()[:16]
        return cls(key, data, model, time_limit, has_stock_rules, wanted)

    def scenario(self) -> Scenario:
        return from_dict(self.data, None, model=self.model and self.model.blueprint())
