"""Which columns of a survey name people."""

import pytest

from popper_model.inputs.tables import split
from popper_model.networks.headers import Headed
from popper_model.networks.tables.nominees import Survey, find_ego


def table(text):
    return Headed.of(split(text), 1)


def test_scores_and_ages_that_equal_ids_name_nobody():
    rows = [
        f"{n},{11 + n % 2},{n % 12 + 1},{(n + 1) % 12 + 1},{1 + n % 3},{1 + n % 2}"
        for n in range(1, 13)
    ]
    survey = Survey(table("\n".join(["id,age,Q1_1,Q1_2,item1,item2", *rows])), 0)
    assert survey.questions() == [[2, 3]]


@pytest.mark.parametrize(
    ("friends", "ego"), [(("Bo,Cy", "Cy,", "Ann,"), 1), (("2,3", "3,", "1,"), 0)]
)
def test_the_own_column_is_the_one_whose_ids_the_friends_use(friends, ego):
    text = "id,name,friend1,friend2\n1,Ann,{}\n2,Bo,{}\n3,Cy,{}\n".format(*friends)
    assert find_ego(table(text), []) == ego


def test_a_comma_inside_a_name_separates_no_friends():
    survey = Survey(table('name,friends\n"Lee, Ann",\n"Ray, Bo",\n'), 0)
    assert survey.parts("Lee, Ann; Ray, Bo; none") == ["Lee, Ann", "Ray, Bo"]
