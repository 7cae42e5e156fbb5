"""The headings that we recognise. Each pattern is matched against a whole `word(heading)`."""

import re

ENDS = (
    ("source", "target"),
    ("src", "dst"),
    ("from", "to"),
    ("ego", "alter"),
    ("sender", "receiver"),
    ("vertex1", "vertex2"),
)
# A person at either end of a link.
PERSON = re.compile(
    r"(node|id|user|person|name|vertex|actor|student|friend|agent|member|col|column|v|u|i|j)"
    r"(id|name)?[12ab]?"
)
# The person whom a row is about.
OWN_ID = re.compile(
    r"(node|user|person|vertex|actor|student|pupil|child|member|respondent|participant|ego|your)"
    r"(id|name|no|nr|number|code)?|(full)?name|[ps]?id|label"
)
# Someone whom that person likes, without the number in "friend 2" or "second choice".
FRIEND = re.compile(
    r"(my|best|close|good|school)?(friend|nom|nominee|nomination|nominated|choice|pick|alter|peer"
    r"|buddy|mate|classmate|contact|neighbou?r|bff?|fr|freund|freundin|ami|amie|amigo|amiga|vriend)s?"
    r"(id|name)?s?"
)
# Someone else, in whatever role.
OTHER_PERSON = re.compile(
    r".*(friend|mentor|parent|father|mother|boss|manager|supervisor|advis[eo]r|leader|partner"
    r"|spouse|classmate|whom|target|hub|reportsto|follow|named|nomin|contact|neighbou?r).*"
)
# Something that a person has or is.
TRAIT = re.compile(
    r"age|sex|gender|origin|ethnicity|race|nationality|country|language|religion|born|birth\w*"
    r"|grade|class|group|school|department|role|status|party|faction|outsider|tolerance|email"
    r"|(last|family|sur)name|score|height|income"
)
# A column that says who someone is, even if a few people share a value.
IDENTIFYING = re.compile(r".*(name|label|mail|phone|address|initials).*|id|key|title")
# A society of its own, in which ids may start again from 1.
SOCIETY = re.compile(
    r"(class|classroom|school|village|cohort|klasse|klas|classe|clase|schule)"
    r"(id|no|nr|number|name|code)?"
)
# A part of the data that may be such a society.
PART = re.compile(r"(group|team|course|section|grade|site|study|sample|net)(id|no|nr|number)?")
# Something that people join or use: the second mode of a two-mode network.
THING = re.compile(
    r"(event|club|group|team|course|movie|film|item|product|paper|book|board|company|project"
    r"|organi[sz]ation|committee)(id|name|no|nr)?"
)
TOTAL = re.compile(r"(grand)?(totals?|sum)")
_ORDINAL = re.compile(r"(?i)\d+(st|nd|rd|th)?|first|second|third|fourth|fifth|[ _.][a-f]$")


def word(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def means(heading: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(word(heading)) for pattern in patterns)


def stem(heading: str) -> str:
    """What "Friend 1" and "2nd friend" share. Of two numbers, as in Q3_1, the first stays."""
    ordinals = list(_ORDINAL.finditer(heading))
    if not ordinals:
        return word(heading)
    return word(heading[: ordinals[-1].start()] + heading[ordinals[-1].end() :])
