"""A moment of a run as the query of an address. It holds plain values, never a file or code."""

import contextlib
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ...inputs.checks import InputError, Number, check_names, spelled
from ...networks.network import Network
from ...rules.network_choice import SHAPES
from ...rules.parameters import SEED
from ..history.menus import MENUS
from ..many_runs.question import Question
from ..run_description import FIRST_SEED, MOST_STEPS, UPLOADED, as_word

# No parameter has a dot in its name, so these cannot clash with one.
_WAITING = "next."  # marks an edit that waits for Reset
_SHOWN = "show."  # marks a choice in a picture's menu
_ASKED = "many."  # marks a part of the question that an experiment asks
_TOUR = "tour."
_STAGE, _LAST_STEP, _VERSION = "step.stage", "step.last", "model.version"
_OF_THE_MOMENT = ["seed", "step", _STAGE, _LAST_STEP, _VERSION, "person", "following"]
_MOST_STAGES = 100
_LONGEST = 20_000  # characters
# What mail programs, JupyterHub and Solara add to an address.
_NOT_OURS = ("utm_", "fbclid", "gclid", "token", "redirects", "solara-", "kernelid")


class Tour(NamedTuple):
    """How far the viewer has come in the tour."""

    guess: str = ""
    at_crowd: bool = False
    earlier_run: str = ""  # the address that the page had before the tour


class Moment(NamedTuple):
    # The run's description, and the edits that wait.
    values: dict[str, Any]
    seed: int
    last_step: int | None
    version: str  # of a served model's files
    edits: dict[str, Any]
    # What is shown of the run.
    step: int
    stage: int  # of the step after that one
    person: int | None
    by_user: bool
    menu_choices: dict[str, str]  # what is chosen in the pictures' menus
    question: Question | None  # of the experiment, if that is open
    tour: Tour | None


def write(moment: Moment) -> str:
    pairs = {"seed": moment.seed, "step": moment.step, **moment.values}
    tour = moment.tour._asdict() if moment.tour else {}
    groups: dict[str, dict[str, Any]] = {
        _WAITING: moment.edits,
        _SHOWN: moment.menu_choices,
        _ASKED: moment.question.as_dict() if moment.question else {},
        _TOUR: {name: value for name, value in tour.items() if value != ""},
    }
    for mark, group in groups.items():
        pairs |= {mark + name: value for name, value in group.items()}
    optional = {_STAGE: moment.stage, _LAST_STEP: moment.last_step, _VERSION: moment.version}
    pairs |= {name: value for name, value in optional.items() if value}
    if moment.person is not None:
        pairs["person" if moment.by_user else "following"] = moment.person
    return urlencode({name: as_word(value) for name, value in pairs.items()})


def read(query: str, names: list[str], uploads: list[Network]) -> Moment:
    """`names` are the parameters that may be set, and `uploads` the networks at hand."""
    if len(query) > _LONGEST:
        raise InputError(f"It is too long: the limit is {_LONGEST:,} characters.")
    pairs = _pairs(query)
    menu_choices, asked, toured = (
        {key.removeprefix(mark): word for key, word in pairs if key.startswith(mark)}
        for mark in (_SHOWN, _ASKED, _TOUR)
    )
    check_names(menu_choices, MENUS, "menu")
    words = _words([p for p in pairs if not p[0].startswith((_SHOWN, _ASKED, _TOUR))], names)
    edits = {k.removeprefix(_WAITING): words.pop(k) for k in [*words] if k.startswith(_WAITING)}
    if "network" in words:
        words["network"] = _network(words["network"], uploads)
    if "network" in edits:  # if only an edit needs a missing upload, the run still opens
        with contextlib.suppress(InputError):
            edits["network"] = _network(edits.pop("network"), uploads)

    def whole(key: str, highest: int | None = None) -> Any:
        return Number(0, highest, whole=True).clean(key, words.pop(key)) if key in words else None

    person, following = whole("person"), whole("following")
    return Moment(
        seed=SEED.clean("seed", words.pop("seed", FIRST_SEED)),
        last_step=whole(_LAST_STEP),
        version=words.pop(_VERSION, ""),
        edits=edits,
        step=whole("step", MOST_STEPS) or 0,
        stage=whole(_STAGE, _MOST_STAGES) or 0,
        person=following if person is None else person,
        by_user=person is not None,
        menu_choices=menu_choices,
        question=Question().changed(**asked) if asked else None,
        tour=_tour(toured) if toured else None,
        values=words,  # all that is left
    )


def version_in(query: str) -> str:
    return dict(_pairs(query)).get(_VERSION, "")


def _pairs(query: str) -> list[tuple[str, str]]:
    return parse_qsl(query.removeprefix("?"), keep_blank_values=True)


def _tour(words: dict[str, str]) -> Tour:
    check_names(words, Tour._fields, "part of the tour:")
    at_crowd = words.get("at_crowd") == "true"
    return Tour(words.get("guess", ""), at_crowd, words.get("earlier_run", ""))


def _words(pairs: list[tuple[str, str]], names: list[str]) -> dict[str, Any]:
    words = {}
    for key, word in pairs:
        name = key.removeprefix(_WAITING)
        if name in names or not key.startswith(_NOT_OURS):
            others = _OF_THE_MOMENT if name == key else ["random_seed"]
            check_names([name], [*names, *others], "name")
            if key in words:
                raise InputError(f"{key} is given twice.")
            words[key] = word
    return words


def _network(word: str, uploads: list[Network]) -> str | Network:
    if not word.startswith(UPLOADED):
        check_names([spelled(word, SHAPES) or word], SHAPES, "network")
        return word
    for network in uploads:
        if as_word(network) == word:
            return network
    raise InputError(
        "Its run is on an uploaded network, which cannot travel in an address. Ask for the saved "
        "scenario, which carries the network, and load that."
    )
