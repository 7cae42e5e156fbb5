"""The Mesa model's `DataCollector`, and its rows as a table."""

from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd
from mesa import DataCollector

from ..rules.columns import COLUMNS

if TYPE_CHECKING:
    from ..agents import Person
    from ..model import PopperModel


def make_datacollector(collect_agents: bool) -> DataCollector:
    """No reporter is a lambda, so a model can be pickled."""
    agent_reporters = {
        "group": _group,
        "stance": _stance,
        "tolerance": _tolerance,
        "outsider_share": _outsider_share,
    }
    return DataCollector(
        model_reporters={name: partial(_column, name) for name in COLUMNS},
        agent_reporters=agent_reporters if collect_agents else None,
    )


def recorded_rows(model: "PopperModel") -> pd.DataFrame:
    return model.datacollector.get_model_vars_dataframe().rename_axis("step")


def _column(name: str, model: "PopperModel") -> Any:
    return model.row[name]


def _group(person: "Person") -> str:
    return "outsider" if person.is_outsider else "insider"


def _stance(person: "Person") -> str | None:
    return None if person.is_outsider else str(person.stance)


def _tolerance(person: "Person") -> float | None:
    return None if person.is_outsider else person.tolerance


def _outsider_share(person: "Person") -> float:
    return person.circle.outsider_share
