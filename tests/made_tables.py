"""Small tables in the ways that people write them, each with the network that it holds."""

import random
from itertools import combinations, product

NAMES = ["Ada", "Ben", "Cai", "Dee", "Eli", "Fay", "Gus", "Hal", "Ivo", "Jan", "Kim", "Lou"]
TRAITS = {
    "origin": ["here", "abroad"],
    "age": ["11", "12", "13"],
    "sex": ["1", "2"],
    "openness": ["0.25", "0.5", "0.75"],
    "team": ["red", "blue", "green"],
}


def people_of(draw):
    size, first = draw.choice([3, 4, 5, 6, 8, 10, 12]), draw.choice([0, 1, 1, 101])
    numbers = [str(first + n) for n in range(size)]
    return draw.choice([NAMES[:size], numbers, numbers, [f"s{each}" for each in numbers]])


def some_pairs(draw, people):
    pairs = [tuple(draw.sample(pair, 2)) for pair in combinations(people, 2)]
    return draw.sample(pairs, min(len(pairs), draw.randint(3, 2 * len(people))))


def with_trait(draw, headings, rows, at):
    name = draw.choice([each for each in TRAITS if each not in headings])
    headings.insert(at, name)
    for row in rows:
        row.insert(at, draw.choice(TRAITS[name]))


def links(draw, people):
    pairs = some_pairs(draw, people)
    headings = draw.choice(["from to", "ego alter", "node1 node2", "i j", "who whom"]).split()
    rows, people = [list(pair) for pair in pairs], sorted({end for pair in pairs for end in pair})
    if draw.random() < 0.5:
        headings.append(draw.choice(["weight", "strength", "hours"]))
        values = draw.choice([["1"], ["1", "2", "3"], ["0.5", "1.5"]])
        rows = [[*row, draw.choice(values)] for row in rows]
    if draw.random() < 0.3:
        name, start, gap = draw.choice([("", 0, 1), ("row", 1, 1), ("time", 1385982020, 20)])
        headings, rows = [name, *headings], [[start + gap * n, *row] for n, row in enumerate(rows)]
    return headings, rows, people, pairs


def every_pair(draw, people):
    pairs = some_pairs(draw, people)
    no, yes = draw.choice([("0", "1"), ("no", "yes"), ("FALSE", "TRUE"), ("NA", "1")])
    rows = [[a, b, yes if (a, b) in pairs else no] for a, b in product(people, people) if a != b]
    return ["ego", "alter", draw.choice(["friend", "tie", "q7"])], rows, people, pairs


def nominations(draw, people):
    most, nobody = draw.randint(2, 3), draw.choice(["", "", "NA", "-"])
    named = {}
    for person in people:
        others = [each for each in people if each != person]
        named[person] = draw.sample(others, min(len(others), draw.choice([0, 1, 2, most, most])))
    noun = draw.choice(["friend", "Best friend ", "alter", "pick", "q"])
    headings = [draw.choice(["id", "name", "pupil", "Your name"])]
    if draw.random() < 0.25:
        headings.append(draw.choice(["friends", "Whom do you like?"]))
        rows = [[ego, '"' + ", ".join(friends) + '"'] for ego, friends in named.items()]
    else:
        headings += [f"{noun}{n + 1}" for n in range(most)]
        rows = [[ego, *(friends + [nobody] * most)[:most]] for ego, friends in named.items()]
    for _ in range(draw.choice([0, 0, 1, 2])):
        with_trait(draw, headings, rows, draw.choice([1, len(headings)]))
    return headings, rows, people, [(ego, each) for ego in named for each in named[ego]]


def matrix(draw, people):
    pairs, values = some_pairs(draw, people), draw.choice([["1"], ["1"], ["1", "2", "3"]])
    cells = {pair: draw.choice(values) for pair in pairs}
    if draw.random() < 0.5:
        cells |= {(b, a): value for (a, b), value in cells.items()}
    cells |= dict.fromkeys(zip(people, people, strict=True), draw.choice(["0", "0", "NA", "1"]))
    rows = [[cells.get((a, b), "0") for b in people] for a in people]
    made_up = [f"V{n + 1}" for n in range(len(people))]
    headings = list(draw.choice([people, people, made_up]))
    if draw.random() < 0.3:
        return headings, rows, people, pairs
    headings.insert(0, draw.choice(["", "", "name"]))
    rows = [[name, *row] for name, row in zip(people, rows, strict=True)]
    return headings, rows, people, pairs


def roster(draw, people):
    """It holds no network."""
    headings, rows = [draw.choice(["id", "name", "pupil"])], [[each] for each in people]
    for _ in range(draw.randint(1, 3)):
        with_trait(draw, headings, rows, len(headings))
    return headings, rows, people, None


KINDS = {each.__name__: each for each in (links, every_pair, nominations, matrix, roster)}


def made_table(kind, seed):
    """Its text, its people, and its links. Those are None if it has none."""
    draw = random.Random(f"{kind} {seed}")
    headings, rows, people, pairs = KINDS[kind](draw, people_of(draw))
    lines = rows
    if draw.random() < 0.7:
        lines = [["Class 7a"], headings, *rows] if draw.random() < 0.15 else [headings, *rows]
    mark = draw.choice(",,;\t")
    return "".join(mark.join(map(str, line)) + "\n" for line in lines), people, pairs
