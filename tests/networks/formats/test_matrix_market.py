"""Matrix Market."""

import pytest
from network_texts import read, size

from popper_model import InputError

BANNER = "%MatrixMarket matrix coordinate pattern general\n"


def test_one_percent_sign_is_enough():
    assert size(BANNER + "5 5 1\n2 1\n") == (5, 1)


def test_two_modes_are_refused_or_doubted():
    assert "two modes" in read(BANNER + "% bip unweighted\n2 2 1\n2 1\n").doubts[0]
    with pytest.raises(InputError, match="square"):
        read(BANNER + "2 3 1\n1 2\n")


def test_a_symmetric_array_holds_half_of_its_entries():
    size_and_zeros = "30 30\n" + "0\n1\n" + "0\n" * 463
    network = read("%%MatrixMarket matrix array integer symmetric\n" + size_and_zeros)
    assert (network.pairs(), network.doubts) == ([(0, 1)], ())


def test_a_general_matrix_is_not_doubted_without_a_reason():
    assert read("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n").doubts == ()
