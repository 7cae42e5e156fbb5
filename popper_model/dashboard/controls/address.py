"""A moment of a run as the query of an address. It holds plain values, never a file or code."""

import contextlib
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from ...inputs.checks import InputError, Number, check_names, spelled
from ...networks.network import Network
from ...rules.network_choice import SHAPES
from ...rules.parameters import SEED
from ..command import UPLOADED, as_word
from ..history.menus import MENUS
from ..history.timeline import MOST_STEPS
from ..many_runs.question import Question

_WAITING = "next."  # marks an edit that waits for Reset
_SHOWN = "show."  # marks a choice in a picture's menu
_ASKED = "many."  # marks a part of the question that an experiment asks
_STAGE, _VERSION = "step.stage", "model.version"  # no parameter has a dot in its name
_OF_THE_MOMENT = ["seed", "step", _STAGE, _VERSION, "person", "following"]
_MOST_STAGES = 100
_LONGEST = 20_000  # characters
# What mail programs, JupyterHub and Solara add to an address.
_NOT_OURS = ("utm_", "fbclid", "gclid", "token", "redirects", "solara-", "kernelid")


class Moment(NamedTuple):
    values: dict[str, Any]
    edits: dict[str, Any]
    seed: int
    step: int
    stage: int  # of the step after that one
    version: str  # of a served model's files
    person: int | None
    by_user: bool
    menu_choices: dict[str, str]  # what is chosen in the pictures' menus
    question: Question | None  # of the experiment, if that is open


def write(moment: Moment) -> str:
    pairs = moment.values | {_WAITING + name: value for name, value in moment.edits.items()}
    pairs = {"seed": moment.seed, "step": moment.step, **pairs}
    pairs |= {_STAGE: moment.stage or (), _VERSION: moment.version or ()}
    pairs |= {_SHOWN + menu: option for menu, option in moment.menu_choices.items()}
    if moment.question:
        pairs |= {_ASKED + name: value for name, value in moment.question.as_dict().items()}
    if moment.person is not None:
        pairs["person" if moment.by_user else "following"] = moment.person
    return urlencode({name: as_word(value) for name, value in pairs.items() if value != ()})


def read(query: str, names: list[str], seed: int, uploads: list[Network]) -> Moment:
    """`names` are the parameters that may be set, and `uploads` the networks at hand."""
    if len(query) > _LONGEST:
        raise InputError(f"It is too long: the limit is {_LONGEST:,} characters.")
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    menu_choices = {key.removeprefix(_SHOWN): word for key, word in pairs if key.startswith(_SHOWN)}
    check_names(menu_choices, MENUS, "menu")
    asked = {key.removeprefix(_ASKED): word for key, word in pairs if key.startswith(_ASKED)}
    question = Question().changed(**asked) if asked else None
    words = _words([pair for pair in pairs if not pair[0].startswith((_SHOWN, _ASKED))], names)
    edits = {k.removeprefix(_WAITING): words.pop(k) for k in [*words] if k.startswith(_WAITING)}
    if "network" in words:
        words["network"] = _network(words["network"], uploads)
    if "network" in edits:  # an upload that only waited is not worth losing the run for
        with contextlib.suppress(InputError):
            edits["network"] = _network(edits.pop("network"), uploads)
    seed = SEED.clean("seed", words.pop("seed", seed))
    step = Number(0, MOST_STEPS, whole=True).clean("step", words.pop("step", 0))
    stage = Number(0, _MOST_STAGES, whole=True).clean(_STAGE, words.pop(_STAGE, 0))
    version = words.pop(_VERSION, "")
    by_user, person = "person" in words, words.pop("person", words.pop("following", None))
    person = None if person is None else Number(0, whole=True).clean("person", person)
    return Moment(words, edits, seed, step, stage, version, person, by_user, menu_choices, question)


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
