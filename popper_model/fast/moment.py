"""Handing the society of a running Mesa model to the fast engine's arrays."""

from typing import Any, NamedTuple

import numpy as np

from ..extending.run_state import state_of
from ..rules.parameters import Parameters
from .society import INSIDERS, OUTSIDERS, VACANT, RowFull, Society, empty_society


class Moment(NamedTuple):
    """All that the next step depends on. Each array but `friends` has one value for each seat."""

    rows: dict[str, list[Any]]  # from step 0 up to this moment
    carried: Any  # the census, the fitness and the verdict
    measured: np.ndarray  # the tolerances that new insiders draw from, if there are any
    friends: np.ndarray  # the circles, one after another
    people: dict[str, np.ndarray]  # under the names that these arrays have in a `Society`


def moment_of(model: Any) -> Moment:
    everyone = [*model.insiders, *model.outsiders]
    seat_of = {person.unique_id: seat for seat, person in enumerate(everyone)}
    founders = model.initial_params.n_agents  # they have the lowest ids
    people = {
        "degree": [len(each.circle) for each in everyone],
        "outsiders_known": [each.circle.outsiders for each in everyone],
        "outsider": [each.is_outsider for each in everyone],
        "radical": [getattr(each, "stance", "") == "radical" for each in everyone],
        "tolerance": [getattr(each, "tolerance", 0.0) for each in everyone],
        # Of an insider, the engine asks only whether it is a founder, for whom this is 0.
        "arrived": [getattr(each, "arrived", each.unique_id >= founders) for each in everyone],
    }
    return Moment(
        rows=model.datacollector.model_vars,
        carried=(model.census, model.fitness, model.verdict),
        measured=np.array(state_of(model).measured, float),
        friends=np.array([seat_of[node] for each in everyone for node in each.circle], np.int32),
        people={name: np.array(values) for name, values in people.items()},
    )


def society_at(moment: Moment, params: Parameters, width: int) -> Society:
    """Seat everyone, with their ties. `width` is that of a row, or 0 on a fixed network."""
    society = empty_society(params.capacity, width, moment.friends[:0] if width else moment.friends)
    for name, values in moment.people.items():
        getattr(society, name)[: len(values)] = values
    seats, degree = np.arange(len(moment.people["degree"])), society.degree
    is_outsider = moment.people["outsider"]
    for group, members in ((INSIDERS, seats[~is_outsider]), (OUTSIDERS, seats[is_outsider])):
        society.members[group, : len(members)] = members
        society.size[group] = len(members)
    society.size[VACANT] -= len(seats)  # that list ends with the lowest seats
    if not width:
        society.starts[1:] = np.cumsum(degree)
        society.ties[: len(moment.friends)] = moment.friends
    elif degree.max() > width:
        raise RowFull
    else:
        rows = society.ties[: len(degree) * width].reshape(-1, width)
        rows[np.arange(width) < degree[:, None]] = moment.friends
    return society._replace(to_draw_from=moment.measured.copy())
