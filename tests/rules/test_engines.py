from popper_model import Parameter, PopperModel, Scenario
from popper_model.rules.engines import stock_part


def test_the_default_engine_falls_back_to_mesa():
    assert Scenario(parameters={"homophily": 0.5, "peer_assimilation": True}).engine == "fast"
    assert Scenario(sweep={"network": ["random", "scale_free"]}).engine == "mesa"


def test_the_stock_part_keeps_the_stock_changes_and_those_to_people():
    model = type("Mine", (PopperModel,), {"warmth": Parameter(0.1, (0, 1), changeable=True)})
    stock = [{"step": 2, "influx": 0.1}, {"step": 3, "person": 1, "tolerance": 0.5}]
    changes = [*stock, {"step": 2, "warmth": 0.5}, {"step": 4, "warmth": 0.2}]
    kept = stock_part(model(changes=changes, random_seed=1).params).changes
    assert [each.as_dict() for each in kept] == stock
