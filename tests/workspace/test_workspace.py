import gc
import weakref

import pandas as pd
import pytest

import sdlab
from sdlab.errors import InputError
from sdlab.settings import Settings
from sdlab.study.runner import Runner
from sdlab.tables.parsing.sources import InMemory
from sdlab.workspace import Workspace
from sdlab.workspace.edits import trend_changes
from sdlab.workspace.identifying import identifying_columns
from tests.public_data import public_file
from tests.study.samples import linear, panel

RUNNER = Runner()


def file_of(frame, name="table.csv"):
    return InMemory(name, frame.to_csv(index=False).encode())


def opened(frame, after=None, **start):
    workspace = Workspace(file_of(frame), Settings(**start), after=after)
    workspace.table(RUNNER)
    return workspace


def test_a_column_stays_out_after_advice_has_given_it_a_role():
    workspace = Workspace(public_file("advice/gapminder.tsv"), Settings(target="lifeExp"))
    for place in (0, -1):  # later years, and then the logarithms
        workspace.change(**workspace.verdict(RUNNER).advice[place].settings)
    assert "pop" in workspace.settings.log_features
    others = ["country", "continent", "year", "gdpPercap"]
    for leaving_out in ({"drop": ["pop"]}, {"features": others}):
        workspace.change(**leaving_out)
        verdict = workspace.verdict(RUNNER)
        assert "4.21" in verdict.headline.sentence
        assert "pop" not in verdict.model().encoder.sources
        workspace.undo()
        assert "3.81" in workspace.verdict(RUNNER).headline.sentence


@pytest.mark.parametrize("leaving_out", [{"drop": "year"}, {"features": "x"}])
@pytest.mark.parametrize(
    "role",
    [
        {"categories": "year"},
        {"numbers": "year"},
        {"log_features": "year"},
        {"weights": {"year": 2}},
        {"time": "year", "trend": True},
    ],
)
def test_leaving_out_wins_over_any_role(leaving_out, role):
    frame = panel().drop(columns="site")
    model = sdlab.tune(frame, "y", no_advice=True, **leaving_out, **role).model
    assert set(model.encoder.sources) == {"x"}


def test_no_trend_is_advised_in_a_column_that_is_not_among_the_chosen_features():
    advice = sdlab.tune(panel(), "y", features="x", time="year").advice
    assert not any("trend" in each.settings for each in advice)


def test_a_role_brings_a_column_back_and_a_refused_role_changes_nothing():
    workspace = opened(panel(), features=["x"], drop=["year"])
    table = workspace.table(RUNNER)
    workspace.give_role(table, "year", "category")
    assert workspace.fit(RUNNER).design.plan.roles["year"] == "category"
    assert (workspace.settings.drop, workspace.settings.features) == ((), ("x", "year"))
    before = workspace.settings
    with pytest.raises(InputError, match="holds no numbers"):
        workspace.give_role(table, "site", "number")
    assert workspace.settings == before


@pytest.mark.parametrize(
    ("start", "changes", "then"),
    [
        ({"model": "polynomial", "degree": 2, "subsample": 50}, {"model": None}, {}),
        ({"bandwidth": 2, "subsample": 50}, {"model": "polynomial"}, {"subsample": 50}),
        ({"subsample": 50}, {"model": "smooth"}, {"subsample": 50}),
        ({"time": "year", "trend": True}, {"group": "site"}, {}),
        ({"time": "year", "trend": True}, {"time": "x"}, {"trend": True}),
        ({"method": "gcv"}, {"ordered": True}, {}),
        ({"log_target": True, "drop": ["x", "site"]}, {"target": "x"}, {"drop": ["site"]}),
        ({}, {"use_lam": True}, {"lam": 1}),
        ({"lam": 2, "use_lam": True}, {"lam": None}, {}),
    ],
)
def test_a_change_takes_with_it_what_has_lost_its_place_and_is_one_step(start, changes, then):
    workspace = opened(panel(), **start)
    before = workspace.settings
    workspace.change(**changes)
    assert workspace.settings == Settings(**{"target": "y"} | changes | then)
    workspace.undo()
    assert (workspace.settings, workspace.last_change) == (before, [])


def test_only_a_table_with_the_same_columns_is_offered_the_last_settings():
    first = opened(panel())
    first.change(group="site", model="gaussian")
    first.attach("test_file", file_of(panel()))
    first.change(tune_rows=20)
    first.predict_rows_of(file_of(panel()))
    other = opened(linear(), first)
    assert (other.settings, other.offer, other.rows_to_predict) == (
        Settings(target="y"),
        None,
        None,
    )

    same = opened(panel(20).iloc[:, ::-1], other)
    assert same.settings == Settings(target="y")
    same.take_offer()
    assert (same.settings, same.offer) == (
        Settings(target="y", group="site", model="gaussian"),
        None,
    )


def test_a_header_that_gives_other_columns_starts_afresh_and_can_be_undone():
    workspace = opened(linear())
    workspace.change(drop=["x0"], model="gaussian")
    before = workspace.settings
    workspace.change(header="none")
    assert "x0" not in workspace.table(RUNNER).names
    assert workspace.settings == Settings(header="none")
    workspace.undo()
    workspace.table(RUNNER)
    assert workspace.settings == before


def test_columns_that_come_back_bring_the_choices_made_for_them():
    workspace = opened(linear())
    workspace.change(drop=["x0"])
    for header in ("none", None):
        workspace.change(header=header)
        workspace.table(RUNNER)
    assert workspace.settings == Settings(target="y", drop=["x0"])


@pytest.mark.parametrize(
    "start", [{"drop": ["x0"]}, {"features": ["x1", "x0"]}, {"features": ["x1"]}, {"numbers": "x0"}]
)
def test_a_column_that_was_the_target_for_a_while_is_used_as_before(start):
    workspace = opened(linear(), **start)
    before = workspace.settings
    for target in ("x0", "x2", "y"):
        workspace.change(target=target)
    assert workspace.settings == before


def test_no_change_empties_the_chosen_features_and_so_lets_in_all_the_others():
    workspace = opened(panel(), features=["year"])
    with pytest.raises(InputError, match="only column to predict from"):
        workspace.change(target="year")
    workspace.change(time="year")
    with pytest.raises(InputError, match="only column to predict from"):
        trend_changes(workspace.settings, False)


def test_a_role_is_accepted_only_if_it_takes_effect():
    workspace = opened(panel(), time="year", sample_weight="x")
    table = workspace.table(RUNNER)
    for column, role in (("year", "category"), ("x", "number")):
        with pytest.raises(InputError, match="cannot be a"):
            workspace.give_role(table, column, role)
    workspace.change(sample_weight=None)
    workspace.give_role(table, "year", "number")
    assert "year" in workspace.fit(RUNNER).design.encoder.sources


def test_a_table_that_was_only_looked_at_leaves_the_offer_as_it_was():
    first = opened(linear())
    first.change(drop=["x0"])
    assert opened(linear(), opened(linear(), first)).offer == first.settings


@pytest.mark.parametrize(
    "content",
    [b"", b"a,b\n1,2\n3,4\n", file_of(linear(3)).content],
    ids=["empty", "other", "short"],
)
def test_a_second_file_that_cannot_be_used_is_named_and_leaves_the_verdict(content):
    workspace = opened(linear(), holdout=0.3, tune_rows=20)
    workspace.attach("test_file", InMemory("new rows.csv", content))
    assert '"new rows.csv"' in workspace.second_file_fault(RUNNER).text
    assert workspace.verdict(RUNNER).settings == Settings(target="y")


def test_no_earlier_step_keeps_a_file_that_was_closed():
    workspace, second = opened(linear()), file_of(linear(seed=1))
    workspace.change(drop=["x1"])
    workspace.attach("test_file", second)
    workspace.change(tune_rows=20)
    workspace.attach("test_file", None)
    held, second = weakref.ref(second), None
    gc.collect()
    assert held() is None
    assert workspace.last_change == ["drop"]


@pytest.mark.parametrize(
    ("settings", "rows", "expected"),
    [
        ({}, slice(None), ["site", "year", "y"]),
        ({}, slice(7, None, 8), ["site", "year", "y"]),  # one year
        ({"group": "site"}, slice(None), ["site", "year", "y"]),
        ({"drop": ["year"]}, slice(None), ["site", "year", "y"]),
    ],
)
def test_predictions_carry_what_names_a_row_and_no_other_feature(settings, rows, expected):
    frame = panel().assign(region=lambda f: pd.Series(["north", "south"] * 120))
    model = sdlab.tune(frame, "y", no_advice=True, **settings).model
    assert identifying_columns(model, model.read(frame[rows])) == expected
