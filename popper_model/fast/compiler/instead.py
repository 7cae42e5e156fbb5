"""What to write instead of some common code that does not compile."""

import re

# A pattern for the refused code, and a form that compiles.
_FORMS = {
    r"select\(.*at_most": "Write [a for a in self.insiders if a.tolerance > 0.5][:5].",
    r"agent_type|agents_by_type": "Write self.insiders or self.outsiders.",
    r"\.shuffle\(\)": 'Write shuffle_do("name"), or self.random.shuffle(people) for a list.',
    r"do\(lambda|\.map\(": "Write a for loop, or a list such as [a.review() for a in group].",
    r"`hasattr`|`type`": "Test the person's is_outsider, or use isinstance.",
    r"`filter`|`map`": "Write a list, as in [a for a in self.insiders if a.tolerance > 0.5].",
    r"\[.*\] \* ": "Write [0 for _ in range(10)].",
    r"assigning to `\w+\[": "Make a new list, or keep each number in a variable of its own.",
    r"\.pop\(": "Write last = items[-1], and then items = items[:-1].",
    r"^`\{.* for ": "Keep each value in an attribute of its person.",
    r"`(np|numpy)\.array`": "Give the list to a function, as in np.mean(values).",
    r"`(np|numpy)\.round`": "Write round(x, 2).",
    r"`(np|numpy)\.sign`": "Write (1 if x > 0 else -1 if x < 0 else 0).",
    r"`(np|numpy)\.isnan`": "Write math.isnan(x).",
    r"isclose`": "Write abs(x - y) < 1e-9.",
    r"`((np|numpy)\.)?random\.": "Draw from self.random or self.rng, as in self.random.random().",
    r"rng\.choice\(.*replace": "Write self.random.sample(items, 3).",
    r"`sum\(.*, .*\)`": "Write start + sum(values).",
    r"`G` of": "For a degree, write len(person.circle.live). For friends, person.acquaintances().",
    r"`print`": "Record the value with @column.",
    r"using `outcome`": "Read self.herd or self.outsider_fraction.",
}


def form_that_compiles(refused: str) -> str:
    return next((form for pattern, form in _FORMS.items() if re.search(pattern, refused)), "")
