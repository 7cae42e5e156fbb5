"""The queue's real process, with stand-ins for the pages that follow its experiments."""

import json

import pytest
from helpers import wait_until

from popper_model import Scenario
from popper_model.dashboard.many_runs.orders import Order
from popper_model.dashboard.serving import experiment_queue
from popper_model.experiments.user_models.loading import load_model

pytestmark = pytest.mark.slow
MODEL = """\
import os
from popper_model import Parameter, PopperModel, stage

class Mine(PopperModel):
    n_agents = 100
    trouble = Parameter(0.0, (0, 10))

    @stage(after="review")
    def act(self):
        while self.trouble == 1 and self.steps > 7: pass
"""


class Page:
    def __init__(self, *orders):
        self.patches, self.is_open = [], True
        experiment_queue.follow(self, list(orders))

    def found(self, key, patches):
        self.patches += patches

    def is_connected(self):
        return self.is_open

    def ending(self):
        wait_until(
            lambda: self.patches and '"isOver":' in self.patches[-1].replace('"isOver":false', "")
        )
        return json.dumps(json.loads(self.patches[-1]))


def order(model=None, time_limit=15, **keys):
    return Order.of(Scenario(model=model, seed=1, **{"engine": "fast", **keys}), time_limit)


def test_equal_orders_share_their_work_even_after_it_has_finished():
    one, other = Page(order(replicates=20)), Page(order(replicates=20))
    one.ending()
    late = Page(order(replicates=20))
    assert one.patches == other.patches == late.patches
    assert experiment_queue.file_of(late, order(replicates=20).key, "runs.csv").count("\n") == 21
    experiment_queue.recall(late, [order(replicates=20)])
    assert late.patches == 2 * one.patches


def test_work_goes_on_while_anyone_waits_and_ends_with_the_last_tab():
    long = order(replicates=1500)
    stays, leaves, short = Page(long), Page(long), Page(order(replicates=2))
    experiment_queue.follow(leaves, [])
    short.ending()  # it has had its turns beside the long one
    count = len(stays.patches)
    wait_until(lambda: len(stays.patches) > count)
    stays.is_open = False
    wait_until(lambda: long.key not in experiment_queue._jobs)
    assert "runs.csv" not in stays.patches[-1]
    assert not experiment_queue._worker.connections


@pytest.mark.long
@pytest.mark.parametrize("engine", ["fast", "mesa"])
def test_an_endless_loop_is_stopped_and_named_while_others_go_on(tmp_path, engine):
    (tmp_path / "mine.py").write_text(MODEL)
    model = load_model(str(tmp_path / "mine.py"))
    stuck = Page(order(model, 2, engine=engine, parameters={"trouble": 1}))
    assert "runs.csv" in Page(order(model, 2, engine=engine, steps=20)).ending()
    assert "mine.py, line 10, in act: The model is stuck here" in stuck.ending()


@pytest.mark.long
def test_only_the_experiment_that_kills_the_process_fails(tmp_path):
    (tmp_path / "mine.py").write_text(MODEL.replace("while", "if").replace("pass", "os._exit(1)"))
    model = load_model(str(tmp_path / "mine.py"))
    innocent = Page(order(replicates=300))
    killer = Page(order(model, engine="mesa", parameters={"trouble": 1}))
    assert "has died" in killer.ending()
    assert "runs.csv" in innocent.ending()
