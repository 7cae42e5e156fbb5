"""A page's experiments, with the queue's side run in this process."""

import base64
import json
import pickle
import shlex
import shutil
import sys

import pandas as pd
import pytest
from helpers import STARTER, edit, popper, started_session

from popper_model import Scenario, theory
from popper_model.dashboard.controls import sharing
from popper_model.dashboard.feed import Feed
from popper_model.dashboard.many_runs.running import ExperimentFeed
from popper_model.dashboard.pictures.marks import with_labels
from popper_model.experiments.analysis.findings import share_sentences

EDGE = "?n_agents=100&mean_degree=20&initial_outsider_fraction=0.1&tolerance_range=0.54"
QUICK = EDGE + "&many.steps=100&many.runs=12"


def page(query, *requests, model_file=None):
    feed = Feed(started_session(None, model_file and str(model_file)))
    for action, *arguments in [("open", query), *requests]:
        feed.answer(action, arguments, ())
    return feed


def patched(old, patch):
    if isinstance(patch, list):
        return patch[0]
    if isinstance(old, list):
        places = dict(enumerate(old))
        return list(patched(places, {int(key): each for key, each in patch.items()}).values())
    return old | {key: patched(old.get(key), each) for key, each in patch.items()}


def finish(order):
    """What the browser has at the end, and the files."""
    queue, found = ExperimentFeed(pickle.loads(pickle.dumps(order))), {}
    while not found.get("isOver"):
        try:
            news = queue.answer()
        except Exception as error:
            news = queue.answer_with_error(error)
        found = patched(found, json.loads(news.patch)["patch"])
    return found, news.files


def sweep_as_offered(feed, folder):
    feed.answer("many_save", [], ())
    (folder / feed.session.download["name"]).write_text(feed.session.download["text"])
    command = json.loads(feed.answer("look", [0], ()))["patch"][0]["experiment"]["command"]
    return popper(*shlex.split(command)[1:], "--workers", 1, cwd=folder).stdout


def test_the_sentence_and_its_interval():
    row = {"runs": 100, "antagonism": 0.57, "antagonism_low": 0.4722, "antagonism_high": 0.6627}
    assert share_sentences(Scenario(), row, "antagonism") == (
        "Antagonism in 57 of 100 runs of 300 steps.",
        "With very many runs, it would probably be between 47% and 66% (95% interval).",
    )


def test_the_command_gives_the_pages_numbers_with_changes_in_mid_run(tmp_path):
    feed = page(QUICK + "&step=4", ("wave", "5"))
    found, files = finish(*feed.orders)
    sweep_as_offered(feed, tmp_path)
    [folder] = tmp_path.glob("experiment-*")
    assert files == {name: (folder / name).read_text() for name in found["files"]}
    runs = pd.read_csv(folder / "runs.csv")
    assert set(runs.changes) == {'[{"step": 5, "influx": 0.05}]'}
    counts = runs.outcome.value_counts()
    assert len(counts) == 2
    told = [share["sentences"][0] for share in found["shares"][:2]]
    sentence = "{} in {} of 12 runs of 100 steps."
    assert set(told) == {sentence.format(name.capitalize(), n) for name, n in counts.items()}
    lines = found["pictures"]["support"]["layers"]
    assert [each["outcome"] for each in lines] == runs.outcome.tolist()
    ends = [[step, round(s, 3)] for step, s in zip(runs.last_step, runs.support, strict=True)]
    assert [each["end"] for each in lines] == ends


def test_a_second_experiment_gets_a_folder_of_its_own(tmp_path):
    feed = page(QUICK)
    sweep_as_offered(feed, tmp_path)
    feed.answer("edit", ["min_tolerance", "0.2"], ())
    sweep_as_offered(feed, tmp_path)
    assert len(list(tmp_path.glob("experiment-*"))) == 2


def test_vary_names_the_values_that_it_leaves_out_in_the_pages_words():
    feed = page("?n_agents=60&many.vary=mean_degree")
    assert feed.session.experiment.left_out.startswith("Left out: 60.4, 70.3, 80.2, 90.1 and 100.")
    assert "must be above Mean degree" in feed.session.experiment.left_out
    feed.answer("many_ask", ["low", "few"], ())
    assert feed.session.error.startswith("From must be a number")


def test_the_chart_of_support_has_the_herd_threshold():
    found, _ = finish(*page(QUICK + "&herd_threshold=0.45").orders)
    assert found["pictures"]["support"]["above"][0]["y"] == [0.45, 0.45]


def test_by_default_it_is_100_runs_of_300_steps_of_what_the_controls_show():
    feed = page("?seed=7", ("edit", "tolerance_range", "0.47"), ("many_open",))
    [order] = feed.orders
    assert order.data == {
        "format": 1, "engine": "fast", "steps": 300, "seed": 1, "replicates": 100,
        "parameters": {"tolerance_range": 0.47},
    }  # fmt: skip
    assert page("", ("preset", "On the edge"), ("many_open",)).orders == [order]
    assert page("?" + sharing.address_of(feed.session)).orders == [order]
    for action in ("many_stop", "many_close"):
        assert page("?many.steps=300", (action,)).orders == []


def test_the_run_on_the_page_is_marked_only_while_it_has_that_setting():
    feed = page(QUICK + "&step=3")

    def marks(*request):
        feed.answer(request[0], request[1:], ())
        return json.loads(feed.answer("look", [0], ()))["patch"][0]["experiment"]["marks"]

    history = feed.session.timeline.model.history
    assert marks("step")["outsider_fraction"]["layers"][0]["y"] == pytest.approx(history, abs=1e-5)
    assert marks("edit", "min_tolerance", "0.2") == {}


def test_an_uploaded_network_is_part_of_it(tmp_path):
    links = "".join(f"{n},{(n + step) % 20}\n" for n in range(20) for step in (1, 2))
    upload = ("load_network", "ring.csv", base64.b64encode(f"from,to\n{links}".encode()).decode())
    feed = page("?many.runs=2&many.steps=5", upload, ("many_open",))
    found, files = finish(*feed.orders)
    assert files["runs.csv"].count(",20,1.0,4.0,") == 2  # people, room to grow, mean degree
    assert "too short to be judged" in " ".join(found["notes"])


def test_a_search_opens_a_run_of_the_pages_engine_with_that_outcome():
    for outcome in ("antagonism", "mutualism"):
        feed = page(QUICK, ("many_find", outcome))
        search = feed.orders[1]
        seed = finish(search)[0]["seed"]
        feed.answer("many_show_seed", ["the key of an earlier search", seed], ())
        assert feed.session.timeline.model.steps == 0
        feed.answer("many_show_seed", [search.key, seed], ())
        model = feed.session.timeline.model
        assert (model.outcome, model.random_seed, feed.orders) == (outcome, int(seed), [])
        assert model.steps == 100 or not model.running


def test_varying_a_slider_dashes_the_theorys_border_and_a_click_opens_a_value():
    feed = page("?many.vary=tolerance_range&many.high=1&many.runs=2")
    picture = finish(*feed.orders)[0]["pictures"]["shares"]
    assert picture["pickable"]["among"] == [n / 10 for n in range(11)]
    [border] = [each["x"][0] for each in picture["layers"] if each.get("dash")]
    assert border == pytest.approx(2 * (theory.critical_tolerance() - 0.05), abs=0.1 / 64)
    antagonism = picture["layers"][7]["y"]
    assert (antagonism[:4], antagonism[7:]) == ([1] * 4, [0] * 4)
    feed.answer("many_show_value", [0.3], ())
    assert feed.session.timeline.model.params.tolerance_range == 0.3


def test_no_border_is_drawn_where_the_theory_does_not_apply():
    feed = page(QUICK + "&homophily=0.2&many.vary=tolerance_range", ("many_ask", "runs", "1"))
    picture = finish(*feed.orders)[0]["pictures"]["shares"]
    assert not any(each.get("dash") for each in picture["layers"])


def test_only_values_that_the_page_can_open_are_run():
    [order] = page("?many.vary=n_agents&many.runs=1").orders  # 10 is below the mean degree
    assert order.data["sweep"]["n_agents"] == list(range(209, 2001, 199))


@pytest.mark.parametrize(
    ("query", "refusal"),
    [
        ("many.runs=1667", "runs × people × steps is 500,100,000, and the limit is 500,000,000"),
        ("many.runs=2501&many.steps=1", "the number of runs is 2,501, and the limit is 2,500"),
        ("many.vary=reconcile", "Unknown parameter to vary: 'reconcile'"),
        ("many.vary=homophily&network=small_world", "homophily must be 0 unless"),
        ("many.vary=min_tolerance&many.low=2", "From must be below To"),
    ],
)
def test_a_link_that_asks_too_much_starts_nothing(query, refusal):
    feed = page("?" + query)
    assert refusal in feed.session.experiment.refusal
    assert feed.orders == []
    assert page("?many.runs=1666").orders


def test_a_bad_value_keeps_the_experiment():
    feed = page(QUICK, ("many_ask", "steps", "2001"))
    assert feed.session.error == "Steps must be a whole number from 1 to 2,000, not '2001'."
    assert feed.orders == page(QUICK).orders


@pytest.fixture
def starter(tmp_path):
    return shutil.copy(STARTER / "my_model.py", tmp_path / "my_model.py")


@pytest.mark.slow
@pytest.mark.long
def test_a_users_parameter_against_the_stock_model_in_the_words_of_the_command(starter, tmp_path):
    feed = page(QUICK + "&many.vary=grace&many.control=true", model_file=starter)
    assert feed.orders[0].data["engine"] == "fast"
    found, files = finish(*feed.orders)
    assert "With grace = 5: Antagonism in" in "\n".join(found["comparison"])
    printed = with_labels(sweep_as_offered(feed, tmp_path), feed.session.spec.settings)
    tipping_point, *comparison = found["comparison"]  # the page puts that one first
    assert printed.startswith("\n".join([*comparison, tipping_point]))
    assert files["comparison.csv"] == next(tmp_path.glob("experiment-*/comparison.csv")).read_text()


def test_pages_share_only_the_same_version_of_a_served_model(starter):
    old = page(QUICK, model_file=starter)
    assert page(QUICK, model_file=starter).orders == old.orders
    edit(starter, "+= self.warmth", "-= self.warmth")
    new = page(QUICK, model_file=starter)
    old.answer("many_ask", ["runs", "12"], ())
    assert new.orders != old.orders
    old.answer("reset", [], ())
    assert new.orders == old.orders


def test_a_model_that_does_not_compile_runs_on_mesa_and_its_error_is_named(starter):
    edit(
        starter,
        "        for insider in self.insiders:",
        "        vars(self)\n        for insider in self.insiders:",
    )
    feed = page(EDGE + "&many.steps=5", model_file=starter)
    assert "my_model.py, line 35: " in feed.session.experiment.why_not_fast
    assert (feed.orders[0].data["engine"], finish(*feed.orders)[0]["done"]) == ("mesa", 10)
    edit(starter, "vars(self)", "vars(self), 1 / (self.steps - 3)")
    error = finish(*page(EDGE + "&many.steps=5", model_file=starter).orders)[0]["error"]
    assert "my_model.py, line 35, in warm: ZeroDivisionError" in error


def test_a_cached_helper_travels_with_its_model(starter):
    helper = "import functools\n@functools.cache\ndef ones(n): return n and 1 + ones(n - 1)\n"
    starter.write_text(helper + starter.read_text().replace("+= self.", "+= ones(1) * self."))
    [order] = page(EDGE + "&many.steps=5", model_file=starter).orders
    del sys.modules["popper_model_file_my_model"]  # as in another process
    assert finish(order)[0]["files"] == ["runs.csv", "summary.csv"]


def test_a_failed_trial_moves_the_experiment_to_mesa(starter):
    feed = page(QUICK, ("many_use_mesa", "It differs."), model_file=starter)
    assert (feed.orders[0].data["engine"], feed.session.experiment.why_not_fast) == (
        "mesa",
        "Contact does not compile. It differs.",
    )


def test_a_model_that_ignores_its_seed_is_refused_as_by_the_command(starter):
    edit(starter, "+= self.warmth", "+= __import__('random').random() * self.warmth")
    error = finish(*page(EDGE + "&many.steps=5", model_file=starter).orders)[0]["error"]
    assert "gives two different runs from one seed" in error


def test_futures_compare_acting_now_with_doing_nothing_as_the_command_does(tmp_path):
    asked = "&step=10&many.start=10&many.steps=100&many.runs=20"
    feed = page(EDGE + asked, ("edit", "assimilation_rate", "0.2"))
    found, files = finish(*feed.orders)
    printed = sweep_as_offered(feed, tmp_path)
    [folder] = tmp_path.glob("experiment-*")
    assert files["comparison.csv"] == (folder / "comparison.csv").read_text()
    acting, idle = (pd.read_csv(folder / each / "runs.csv") for each in (".", "control"))
    assert set(acting.changes) == {'[{"step": 11, "assimilation_rate": 0.2}]'}
    ours, theirs = ((runs.outcome == "antagonism").sum() for runs in (acting, idle))
    sentence = f"The herd in {ours} of 20 futures, against {theirs} without the change."
    assert found["comparison"][0] == sentence
    assert sentence in printed
    lines = [each["y"] for each in found["pictures"]["support"]["layers"]]
    assert len({tuple(y[:11]) for y in lines}) == 1 < len({y[11] for y in lines})
    _, herd, _, herd_if_idle = found["pictures"]["herd"]["layers"]
    assert (herd["y"][-1], herd_if_idle["y"][-1]) == pytest.approx((ours / 20, theirs / 20))


def test_futures_refuse_an_edit_that_would_rewrite_the_past():
    feed = page(EDGE + "&step=3&many.start=3", ("edit", "n_agents", "80"))
    assert not feed.orders
    assert "share one past" in feed.session.experiment.refusal
