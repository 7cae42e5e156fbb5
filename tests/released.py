"""The runs and the names that a release promises to keep, and the script that records them.

    PYTHONPATH=benchmarks python tests/released.py tests/release_5

Record a folder when a release is made, and never again.
"""

import inspect
import json
import math
import shutil
import subprocess
import sys
from functools import partial
from importlib import import_module
from pathlib import Path

import networkx as nx
import pandas as pd
import student_models
import typer.main

from popper_model import (
    Insider,
    Outsider,
    Parameter,
    PopperModel,
    Scenario,
    column,
    hook,
    read_network,
    simulate,
    stage,
    sweep,
)
from popper_model.cli import app
from popper_model.dashboard.controls.actions import act
from popper_model.dashboard.controls.session import Session

STEPS = 20
BASE = {"n_agents": 120, "mean_degree": 12, "initial_outsider_fraction": 0.1}
CHANGES = [
    {"step": 4, "min_tolerance": 0.2, "assimilation_rate": 0.2, "assimilation_delay": 2},
    {"step": 9, "benefit_differential": 0.5, "herd_threshold": 0.9},
]
EVERY_ENGINE = {
    "plain": {},
    "full": {"max_growth": 1},
    "delay": {"assimilation_delay": 4},
    "uniform": {"assimilated_tolerance": "uniform", "tolerance_range": 0.4},
    "payoffs": {"cost_benefit_ratio": 0.3, "benefit_differential": 1, "interactions_per_agent": 2},
    "herd": {"tolerance_range": 0.2, "assimilation_rate": 0.01},
    "no_outsiders": {"assimilation_rate": 1, "assimilation_delay": 2},
    "no_insiders": {"tolerance_range": 2, "cost_benefit_ratio": 1e-7, "benefit_differential": 1e6}
    | {"assimilation_rate": 0},
    "changes": {"changes": CHANGES},
}
AGENTS = {
    "unreconciled": {"reconcile": False},
    "homophily": {"homophily": 0.3, "changes": [{"step": 8, "homophily": 0.8}]},
    "peers": {"peer_assimilation": True, "assimilation_delay": 2},
}
NETWORKS = {
    "small_world": {"network": "small_world"},
    "scale_free": {"network": "scale_free", "reconcile": False},
    "own_network": {"network": nx.karate_club_graph(), "peer_assimilation": True},
}


class Watchful(Insider):
    """Its draws depend on the order of its friends, so that order is pinned too."""

    def tolerates_circle(self):
        return self.circle.outsiders <= 1 + self.tolerance * len(self.circle)

    def sides_with_radicals(self, outsider_fraction):
        friends = self.model.grid.get_neighbors(self.pos)
        return bool(friends) and self.random.choice(friends).is_outsider


class Contact(PopperModel):
    """Has keywords of its own, a stage and a step overridden, and work after the start."""

    def __init__(self, warmth=0.02, stubborn=0.1, **kwargs):
        self.warmth = warmth
        super().__init__(insider_class=Watchful, **kwargs)
        self.first_fraction = self.outsider_fraction
        for insider in self.insiders:
            if self.random.random() < stubborn:
                insider.tolerance = 0

    def review(self):
        for insider in self.insiders:
            insider.tolerance += self.warmth * insider.circle.outsider_share
        super().review()

    def step(self):
        super().step()
        self.random.choice(list(self.insiders)).tolerance = self.first_fraction


class LateStart(PopperModel):
    """Declares something, so its row 0 comes after its own `__init__`."""

    tax = Parameter(0.05, (0, 1), "The share of the outsiders' fitness that is lost.")

    def __init__(self, n_agents=50, **kwargs):
        self.n_agents = n_agents
        super().__init__(n_agents=n_agents, **kwargs)
        for insider in self.insiders:
            insider.tolerance = self.random.betavariate(4, 4)

    def interact(self):
        super().interact()
        self.fitness = self.fitness._replace(outsiders=self.fitness.outsiders * (1 - self.tax))


class OwnOrder(PopperModel):
    """Calls the stages by name, and has methods with the names that a new hook might want."""

    def step(self):
        self.assimilate()
        self.replicate()
        self.setup()
        self.review()
        self.gather_support()
        self.check_herd()
        self.interact()
        self.record()

    @stage(after="assimilate")
    def drift(self):
        for insider in self.insiders:
            insider.tolerance += self.draw_tolerance()

    @stage
    def setup(self):
        self.reconcile()

    def draw_tolerance(self):
        return self.random.gauss(0, 0.02)

    def reconcile(self):
        self.random.choice(list(self.insiders)).tolerance = 1

    @column
    def payoffs(self):
        return self.fitness.insiders


OWN_MODELS = [
    student_models.TwoPeaks,
    student_models.Habit,
    student_models.Rumour,
    student_models.Leaving,
    student_models.NewTies,
    LateStart,
    OwnOrder,
]


class Pupil(Outsider):
    words = 0


class Native(Insider):
    def __init__(self, model, node, tolerance):
        super().__init__(model, node, tolerance)
        self.words = self.random.randint(5, 9) + self.random.triangular(0, 2, 0.5)


class Hooked(PopperModel):
    """Has each hook, and each draw that release 3 compiled."""

    insider_class, outsider_class = Native, Pupil
    fee = Parameter(0.02, (0, 1), "What a lesson costs.", changeable=True)

    @hook("founders")
    def pick_teachers(self):
        for insider in self.random.sample(list(self.insiders), 5):
            insider.tolerance = self.rng.uniform(0.8, 1)

    @hook("tolerance")
    def blur(self, tolerance):
        return abs(tolerance + self.random.gauss(0, 0.05) * self.rng.beta(2, 0.5))

    @hook("assimilation")
    def keep_words(self, outsider, insider):
        insider.words = outsider.words + self.rng.integers(3)

    @hook("payoffs")
    def pay(self, gifts, insiders, outsiders):
        return insiders, outsiders - self.fee * gifts.to_outsiders

    @stage(before="assimilate")
    def teach(self):
        self.fee = min(1, self.fee * self.random.lognormvariate(0, 0.1))
        for outsider in self.outsiders:
            friends = self.grid.get_neighbors(outsider.pos)
            self.random.shuffle(friends)
            for friend in friends:
                outsider.words = outsider.words / 2 + friend.words * self.random.expovariate(4)

    @column
    def mean_words(self):
        return math.log1p(self.agents.agg("words", sum) / self.population)


COMPILED_MODELS = [*OWN_MODELS[:5], LateStart, Hooked]


def measured_class(**choices):
    """The karate club as a class, with its own outsiders and tolerances."""
    graph = nx.karate_club_graph()
    for pupil, values in graph.nodes.items():
        values.update(origin="here" if pupil % 5 else "abroad", tolerance=0.3 + pupil % 7 / 10)
    return read_network(graph, outsiders="origin=abroad", tolerance="tolerance", **choices)


MEASURED = {
    "measured class": {"newcomers": "measured"},
    "measured class, drawn newcomers": {"newcomers": "drawn", "placement": "random"},
}
CHANGES_TO_PEOPLE = [
    {"step": 1, "person": 3, "tolerance": 0},
    {"step": 1, "person": 4, "befriend": 5},
    {"step": 2, "person": 4, "unfriend": 5},
    {"step": 2, "min_tolerance": 0.15},
]
# Addresses of the page, as its Share menu writes them.
LINKS = {
    "plain": "seed=3&step=12&following=17",
    "with a setting": "seed=5&step=15&n_agents=80&mean_degree=9&reconcile=false&person=4"
    "&next.tolerance_range=0.2&show.view=Everyone&step.stage=2",
    "with changes": "seed=7&step=9&n_agents=120&mean_degree=12&changes="
    + json.dumps([*CHANGES_TO_PEOPLE, {"step": 5, "influx": 0.2}]),
    "with an experiment": "seed=2&step=6&network=small_world&many.steps=50"
    "&many.vary=herd_threshold",
}


def rows_of_link(query):
    page = Session()
    act(page, "open", query)
    assert not page.error
    return page.timeline.model.datacollector.get_model_vars_dataframe().rename_axis("step")


def by_hand(kind, **parameters):
    model = kind(**BASE | parameters)
    for _ in range(STEPS):
        model.step()
    return model.datacollector.get_model_vars_dataframe().rename_axis("step")


def runs():
    """A function for each run, by name."""

    def run(engine, setting, steps=STEPS):
        return lambda: simulate(engine, steps, 7, **BASE | setting)

    settings = {
        "theory": EVERY_ENGINE,
        "fast": EVERY_ENGINE | AGENTS,
        "mesa": EVERY_ENGINE | AGENTS | NETWORKS | {"insider_class": {"insider_class": Watchful}},
    }
    return {
        **{f"{e} {name}": run(e, each) for e in settings for name, each in settings[e].items()},
        **{f"{e} long": run(e, {"tolerance_range": 1.2}, 70) for e in settings},
        "subclass": lambda: by_hand(Contact, random_seed=7),
        "subclass on hubs": lambda: by_hand(Contact, random_seed=7, network="scale_free"),
        "rng": lambda: by_hand(PopperModel, rng=7, collect_agents=True),
        **{f"fast {name}": run("fast", each) for name, each in NETWORKS.items()},
        **{f"{e} wave": run(e, {"changes": [{"step": 5, "influx": 0.2}]}) for e in settings},
        **{f"model {each.__name__}": run("mesa", {"model": each}) for each in OWN_MODELS},
        "model Hooked": run("mesa", {"model": Hooked}),
        **{f"compiled {each.__name__}": run("fast", {"model": each}) for each in COMPILED_MODELS},
        "compiled Watchful": run("fast", {"model": Watchful, "reconcile": False}),
        "compiled on hubs": run("fast", {"model": Hooked, "network": "scale_free"}),
        "changes to people": run("mesa", {"changes": CHANGES_TO_PEOPLE}),
        **{
            f"{engine} {name}": run(engine, {"network": measured_class(**choices)})
            for engine in ("mesa", "fast")
            for name, choices in MEASURED.items()
        },
        **{f"link {name}": partial(rows_of_link, query) for name, query in LINKS.items()},
    }


def controlled_sweep(folder):
    """A sweep of a compiled model, with a control."""
    scenario = Scenario(
        model=student_models.Habit,
        engine="fast",
        steps=STEPS,
        seed=7,
        replicates=3,
        control={"pace": 0},
        parameters=BASE,
        sweep={"pace": [0.1, 0.5]},
    )
    return sweep(scenario, folder, workers=1, progress=False)


def sweep_of_project(folder):
    """Copy a student's project to `folder`, and sweep it there into `results`."""
    shutil.copytree(Path(__file__).with_name("class_project"), folder, dirs_exist_ok=True)
    command = "popper_model sweep scenario.toml --model my_model.py --out results --workers 1"
    return subprocess.run(
        [sys.executable, "-m", *command.split()], cwd=folder, capture_output=True, text=True
    )


def refused_names():
    """The names that a student's model cannot give to a parameter of its own."""
    model = PopperModel(**BASE)
    names = {*dir(model), *dir(model.params), *simulate(steps=0, **BASE)}
    names |= {flag.partition(" --")[2].replace("-", "_") for flag in flags()}
    refused = []
    for name in sorted(name for name in names if name and not name.startswith("_")):
        try:
            type(PopperModel)("Mine", (PopperModel,), {name: Parameter(1), "__module__": "mine"})
        except ValueError:
            refused.append(name)
    return refused


def arguments(function):
    """Each argument's default, under its name. Those that may be positional get their place."""
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            name = each.name if each.kind == each.KEYWORD_ONLY else f"{each.name}@{place}"
            plain = isinstance(each.default, int | float | str | tuple)
            other = "required" if each.default is each.empty else "optional"
            found[name] = repr(each.default) if plain else other
    return found


def surface(folder):
    """A line for each public name, argument, attribute, column and flag. It sweeps in `folder`."""
    lines = set()

    def add(name, thing):
        lines.add(name)
        thing = getattr(thing, "f", thing)  # a Solara component wraps its function
        if inspect.isfunction(thing) or inspect.ismethod(thing):
            lines.update(f"{name}({a}={default})" for a, default in arguments(thing).items())

    for module in ("popper_model", "popper_model.theory", "popper_model.dashboard"):
        for name in import_module(module).__all__:
            add(f"{module}.{name}", getattr(import_module(module), name))
    for module, names in {
        "agents": "Person Insider Outsider Stance",
        "model": "PopperModel",
        "dashboard.app": "Page Layout",
    }.items():
        for name in names.split():
            add(f"{module}.{name}", getattr(import_module(f"popper_model.{module}"), name))

    model = PopperModel(**BASE, random_seed=1, collect_agents=True)
    insider, outsider = next(iter(model.insiders)), next(iter(model.outsiders))
    scenario = Scenario(engine="theory", steps=2, sweep={"tolerance_range": [0.5]})
    results = sweep(scenario, Path(folder, "plain"), workers=1, series=True, progress=False)
    controlled = sweep(
        Scenario(engine="theory", steps=2, control={"assimilation_rate": 0}),
        Path(folder, "controlled"),
        workers=1,
        progress=False,
    )
    attributes = {
        "model": (
            model,
            "__init__ params random_seed insiders outsiders population outsider_fraction outcome "
            "settled take_census replicate assimilate review gather_support check_herd interact "
            "follow_herd record grid datacollector insider_class ending add_insider add_outsider "
            "to_networkx reset_rng has_stock_rules fitness links census herd row history "
            "outsider_class initial_params",
        ),
        "insider": (
            insider,
            "__init__ is_outsider circle tolerance stance assimilated_at tolerates_circle "
            "sides_with_radicals review choose_side sever_links restore_links remove explain "
            "acquaintances befriend unfriend",
        ),
        "outsider": (outsider, "__init__ is_outsider circle arrived"),
        "circle": (insider.circle, "live severed outsiders outsider_share __len__ __iter__"),
        "verdict": (model.verdict, "outcome settled decided running ending"),
        "census": (model.take_census(), "insiders outsiders radicals tacit total_tolerance"),
        "scenario": (
            scenario,
            "__init__ engine steps seed replicates parameters sweep load save model design samples "
            "control",
        ),
        "results": (results, "runs summary series scenario folder"),
        "controlled": (controlled, "comparison control"),
        "network": (
            measured_class(newcomers="measured"),
            "people links labels outsiders tolerances placement newcomers doubts name pairs",
        ),
    }
    for title, (owner, names) in attributes.items():
        for name in names.split():
            add(f"{title}.{name}", getattr(owner, name))
    tables = {
        "rows": simulate(steps=0, **BASE),
        "agents": model.datacollector.get_agent_vars_dataframe(),
        **{name: getattr(results, name) for name in ("runs", "summary", "series")},
        "comparison": controlled.comparison,
    }
    lines.update(f"column {title}.{name}" for title, table in tables.items() for name in table)
    return sorted({*lines, *flags()})


def flags():
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        for each in command.params:
            yield from (f"popper {name} {flag}" for flag in (*each.opts, *each.secondary_opts))


if __name__ == "__main__":
    import tempfile

    out = Path(sys.argv[1])
    out.mkdir()
    table = pd.concat({name: run() for name, run in runs().items()}, names=["run"])
    table.to_csv(out / "runs.csv", float_format="%.12g")
    with tempfile.TemporaryDirectory() as scratch:
        (out / "surface.json").write_text(json.dumps(surface(scratch), indent=0) + "\n")
        sweep_of_project(Path(scratch, "project")).check_returncode()
        shutil.copytree(Path(scratch, "project/results"), out / "results")
    (out / "refused_names.json").write_text(json.dumps(refused_names(), indent=0) + "\n")
