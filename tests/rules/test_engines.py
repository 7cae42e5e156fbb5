from popper_model import Scenario


def test_the_default_engine_falls_back_to_mesa():
    assert Scenario(parameters={"homophily": 0.5, "peer_assimilation": True}).engine == "fast"
    assert Scenario(sweep={"network": ["random", "scale_free"]}).engine == "mesa"
