"""What a refusal adds: all later questions, the table's first rows, and a command to copy."""

from collections.abc import Callable
from typing import Any

from ..inputs.checks import InputError
from ..inputs.commands import command_line, flag_for
from .choices import Choices
from .headers import FRIEND, Headed, named_header, stem
from .listing import Undecided
from .network import Network
from .preview import ANSWERS, Preview
from .tables.edge_doubts import DOUBTS, Shape, nobody_is_in_both_columns
from .tables.ids import NOBODY_IS_NAMED_BACK
from .tables.nominees import Survey, series

_MOST_QUESTIONS = 8
_NOT_OURS_TO_SUGGEST = {"outsiders", "tolerance", "sheet", "source"}
_SIGNS_OF_WRONG_COLUMNS = {NOBODY_IS_NAMED_BACK, DOUBTS[nobody_is_in_both_columns]}


def add_later_questions(
    first: Undecided, choices: Choices, read: Callable[[Choices], Network]
) -> None:
    """Answer each question, to find the next one, until the file can be read.

    The answers become the error's `example`, and the preview shows the roles that they give.
    """
    question, answers = first, dict[str, str]()
    for _ in range(_MOST_QUESTIONS):
        answer = _an_answer(question, choices.with_answers(answers))
        if question is not first:
            first.later |= {key: question.offers[key] for key in answer if key in question.offers}
        if not answer:
            return
        answers |= answer
        try:
            network = read(choices.with_answers(answers))
        except Undecided as later:
            question = later
            continue
        except InputError:
            return
        if signs := _SIGNS_OF_WRONG_COLUMNS.intersection(network.doubts):
            first.reason += f" The roles in the table seem wrong. {min(signs)}"
        elif network.links and _uses_every_column_of_people(choices.preview):
            first.example = answers
        return


def _uses_every_column_of_people(preview: Preview) -> bool:
    if not (table := preview.headed) or not table.headings:
        return True
    used = [at for at, place in enumerate(table.places) if place in preview.people]
    survey = Survey(table, next(at for at in used if preview.people[table.places[at]] == ANSWERS))
    questions = [] if survey.is_numbered and preview.layout == "links" else survey.questions()
    return all(at in used for question in questions for at in question)


def _an_answer(question: Undecided, choices: Choices) -> dict[str, str]:
    """Pick a likely answer to a question. For most questions, it is the first one offered."""
    table, offers = choices.preview.table, question.offers
    if table and "nominations" in offers.get("layout", ()) and offers["layout"][0] != "matrix":
        return {"layout": "links" if named_header(table.rows) else "nominations"}
    if table and "target" in offers:
        headed = Headed.of(table, int(bool(choices.header)))
        if headed.headings and any(each[1:] for each in series(headed, 0).values()):
            return {"layout": "nominations"}  # its headings are numbered, as in "Pick 1"
        # The first two columns are in doubt. Of the others, these two share most of their values.
        overlaps = Shape(table.rows, []).overlaps
        at = max(range(1, len(overlaps)), key=overlaps.__getitem__, default=0)
        ends = [] if choices.ends else offers["target"][at:]
        return dict(zip(("source", "target"), ends, strict=False))
    key, values = next(iter(offers.items()))
    if not values or key in _NOT_OURS_TO_SUGGEST:
        return {}
    headings = [stem(each.partition("(")[0]) for each in values[-1].split(",")]
    are_all_friends = key == "nominations" and all(map(FRIEND.fullmatch, headings))
    return {key: values[-1 if are_all_friends else 0]}  # the last has all questions together


def add_table_and_command(
    error: InputError, preview: Preview, path: Any, choices: dict[str, Any]
) -> None:
    """Show a refused table's first rows, and a command that reads it, if one is known."""
    tables = [each.as_text(choices) for each in (preview, preview.roster) if each and each.places]
    footer = "\n\n".join(["", *tables])
    if not isinstance(error, Undecided):
        error.args = (f"{error}{footer}",)
        return
    answers, advice = error.example, "This is one way to read it. Check that it is the right one"
    if not answers and error.offers.keys() & {"header", "layout", "source", "nominations"}:
        answers = {"header": "true", "source": "WHO", "nominations": "FRIENDS"}
        advice = "For a survey, put the numbers of its columns in place of WHO and FRIENDS"
    given = {key: value for key, value in choices.items() if value not in (None, "", "real")}
    words = ["popper", "run", "--network", str(path)]
    for key, value in (given | answers).items():
        word = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        words += [flag_for(f"network_{key}"), word]
    error.footer = f"{footer}\n\n{advice}:\n  {command_line(words)}" if answers else footer
