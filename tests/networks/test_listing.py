"""Questions about a file."""

from popper_model.networks.listing import Undecided, listed


def test_a_question_lists_each_menu_and_says_how_to_answer():
    asked = Undecided("Unclear.", source=["a", "b"], target=["a", "b"], layout=["matrix"])
    assert str(asked) == (
        "Unclear. Choose source and target from 'a', 'b', or layout from 'matrix': in "
        "read_network, with --network-source and --network-target, or in a scenario as "
        'network = { file = "...", source = "...", target = "..." }.'
    )


def test_a_long_list_is_cut_short():
    assert listed(range(25)).endswith("18, 19 and 5 more")
