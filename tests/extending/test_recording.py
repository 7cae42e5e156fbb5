import io

import networkx as nx
import pandas as pd
import pytest
from diary import Diary
from helpers import SMALL
from mesa import batch_run

from popper_model import PopperModel, simulate


def test_a_column_is_in_step_in_batch_run():
    setting = SMALL | {"dose": [0.5, 1], "random_seed": 1}
    rows = batch_run(Diary, setting, max_steps=4, data_collection_period=1, display_progress=False)
    rows = pd.DataFrame(rows)
    assert list(rows.dose_times_step) == list(rows.dose * rows.Step)


def test_columns_that_are_added_by_hand_stay_in_step_or_are_reported():
    class ByHand(PopperModel):
        def __init__(self, **kwargs):
            super().__init__(**kwargs)
            self.datacollector.model_reporters["now"] = "steps"

        def step(self):
            super().step()
            self.datacollector.collect(self)
            self.row["stray"] = 1

    with pytest.warns(UserWarning, match="stray in row is not recorded"):
        rows = simulate("mesa", 3, 1, model=ByHand, initial_outsider_fraction=0.2, **SMALL)
    assert rows.now.fillna(0).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("write", "read"), [(nx.write_gexf, nx.read_gexf), (nx.write_graphml, nx.read_graphml)]
)
def test_the_network_can_be_saved(write, read):
    model = PopperModel(**SMALL, initial_outsider_fraction=0.3, random_seed=1)
    write(model.to_networkx(), file := io.BytesIO())
    graph = read(io.BytesIO(file.getvalue()), node_type=int)
    for person in model.agents:
        node, ties = graph.nodes[person.unique_id], graph[person.unique_id]
        assert (node["group"] == "outsider") == person.is_outsider
        assert node.get("stance") == getattr(person, "stance", None)
        assert node.get("tolerance") == getattr(person, "tolerance", None)
        assert {n: t["severed"] for n, t in ties.items()} == {
            n: n in person.circle.severed for n in person.circle
        }
    assert any(person.circle.severed for person in model.agents)
