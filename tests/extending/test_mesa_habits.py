"""What someone who knows Mesa and networkx would write."""

import copy
import io
import warnings

import mesa
import networkx as nx
import pytest
from helpers import SMALL

from popper_model import Insider, Outsider, PopperModel, column, read_network, simulate, stage
from popper_model.dashboard.history.timeline import Timeline
from popper_model.dashboard.run_description import RunDescription
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.extending.run_state import state_of

MIXED = SMALL | {"initial_outsider_fraction": 0.2}
has_events = pytest.mark.skipif(not hasattr(mesa.Model, "schedule_event"), reason="needs Mesa 3.5")


def rows_after(model, steps=4):
    for _ in range(steps):
        model.step()
    return model.datacollector.get_model_vars_dataframe()


@pytest.mark.parametrize("method", ["reset_rng", "reset_randomizer"])
def test_seeding_anew_seeds_both_generators(method):
    model, other = (PopperModel(**SMALL, random_seed=seed) for seed in (1, 2))
    for each in (model, other):
        getattr(each, method)(7)
    assert model.random.random() == other.random.random()
    assert model.rng.random() == other.rng.random()


def test_a_shallow_copy_does_not_step_the_original():
    model = PopperModel(**MIXED, random_seed=1)
    ahead = rows_after(copy.copy(model))
    assert model.steps == 0
    assert rows_after(model).equals(ahead)


def test_a_subclass_may_pass_on_seed():
    class Tutorial(PopperModel):
        def __init__(self, seed=None, **kwargs):
            super().__init__(seed=seed, **kwargs)

    assert Tutorial(**SMALL).random_seed != Tutorial(**SMALL).random_seed
    assert simulate("mesa", 3, 5, model=Tutorial, **SMALL).equals(simulate("mesa", 3, 5, **SMALL))


def test_a_value_on_a_tie_lasts_while_it_is_severed():
    model = PopperModel(**SMALL, random_seed=1)
    ann, bo, cy = model.add_insider(0.5), model.add_outsider(), model.add_outsider()
    model.grid.G.add_edge(ann.pos, bo.pos, weight=0.25)
    ann.sever_links()
    model.grid.G.add_edge(cy.pos, ann.pos, weight=1)
    assert model.to_networkx()[ann.pos][bo.pos] == {"weight": 0.25, "severed": True}
    ann.restore_links()
    assert model.grid.G.degree(ann.pos, weight="weight") == 1.25


@pytest.mark.parametrize("suffix", ["gexf", "graphml"])
def test_the_graph_can_be_written_for_gephi_and_read_back(suffix, tmp_path):
    class Varied(Insider):
        @column
        def number(self):
            return self.unique_id % 2 and 0.5

        @column
        def anything(self):
            return [1, "many", True][self.unique_id % 3]

    model = PopperModel(**MIXED, insider_class=Varied, random_seed=1)
    model.step()
    graph, path = model.to_networkx(), tmp_path / f"society.{suffix}"
    getattr(nx, f"write_{suffix}")(graph, path)
    assert path.read_text().count('="number"') == 1
    with warnings.catch_warnings(action="error"):
        for source in (path, graph):
            keys = {"outsiders": "group=outsider", "tolerance": "tolerance", "newcomers": "drawn"}
            network = read_network(source, **keys)
            assert (network.people, network.links, network.doubts) == (len(graph), graph.size(), ())


class Visitor(Outsider):
    def __init__(self, *args):
        super().__init__(*args)
        self.model.visitors.append(self)  # so that no leaver is forgotten
        self.model.schedule_event(self.renew, after=4)
        self.model.schedule_recurring(self.renew, mesa.time.Schedule(interval=3))

    def renew(self):
        assert self in self.model.outsiders
        self.model.renewals += 1


class Permits(PopperModel):
    outsider_class, renewals = Visitor, 0

    def __init__(self, **kwargs):
        self.visitors = []
        super().__init__(**kwargs)

    @stage(after="interact")
    def forget(self):
        self.visitors = self.visitors[::2]

    @column
    def renewed(self):
        return self.renewals


@has_events
def test_events_go_through_back_stage_and_copies():
    values = MIXED | {"herd_threshold": 1}
    whole = simulate("mesa", 56, 1, model=Permits, **values).renewed.tolist()
    timeline = Timeline(RunDescription(spec_of(Permits), values, 1))
    timeline.run_to(55)
    report = timeline.messages["activity"]
    timeline.back()
    assert timeline.model.steps == 54
    timeline.next_stage()
    assert "stage 1 of 7" in timeline.caption
    timeline.step()
    assert timeline.messages["activity"] == report
    assert rows_after(copy.deepcopy(timeline.model), 1).renewed.tolist() == whole
    assert whole[-1] > 0


@has_events
@pytest.mark.filterwarnings("ignore:.*Nothing in the model calls")
@pytest.mark.parametrize("time", [3, 3.5])
def test_an_event_can_end_the_run_and_none_comes_after_it(time):
    class Short(PopperModel):
        def stop(self):
            self.running = False

    model, late = Short(**MIXED, random_seed=1), io.StringIO()
    model.schedule_event(model.stop, at=time)
    model.schedule_event(late.close, at=5)
    model.run_for(8)
    assert rows_after(model).ending.tolist() == ["", "", "", "stopped"]
    assert (model.steps, late.closed) == (3, False)


@has_events
def test_an_event_that_has_come_is_forgotten_and_a_lambda_is_refused_as_by_mesa():
    model, file = PopperModel(**MIXED, random_seed=1), io.StringIO()
    model.schedule_event(file.close, at=1)
    model.run_for(2)
    assert (file.closed, state_of(model).bookings) == (True, set())
    with pytest.raises(ValueError, match="alive"):
        model.schedule_event(lambda: None, at=5)


@has_events
def test_an_event_of_the_last_step_still_comes():
    steps = len(simulate("mesa", 50, 1, **MIXED, tolerance_range=0.01)) - 1
    model, file = PopperModel(**MIXED, tolerance_range=0.01, random_seed=1), io.StringIO()
    model.schedule_event(file.close, at=steps)
    model.run_for(steps + 2)
    assert (model.running, file.closed) == (False, True)


def test_the_graph_keeps_the_type_of_a_value_that_has_only_one():
    graph = PopperModel(**MIXED, random_seed=1).to_networkx()
    assert {type(severed) for *_, severed in graph.edges(data="severed")} == {bool}
