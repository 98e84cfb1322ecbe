import numpy as np
import pytest

from sdlab.settings.spelling import flags
from sdlab.wording import aligned
from tests.public_data import public_file
from tests.study.samples import drifting, linear, subjects


def advice(result):
    """The flags of the first advice, if that is on validation."""
    schemes = {"group", "time", "ordered", "group_duplicates"}
    first = result["advice"][0]["settings"] if result["advice"] else {}
    return flags({name: value for name, value in first.items() if name in schemes}) or None


def clustered():
    frame = linear(300)
    site = np.random.default_rng(1).integers(0, 30, 300)
    return frame.assign(y=frame.y + np.sin(site * 7.0), clinic=[f"c{n}" for n in site])


@pytest.mark.parametrize(
    ("frame", "given", "expected"),
    [
        (subjects(), [], "--group subject"),
        (clustered(), ["--drop", "clinic"], None),  # new clinics give much the same figure
        (clustered(), [], None),
        (subjects().rename(columns={"subject": "mouse"}), [], "--group mouse"),
        (drifting().sample(frac=1, random_state=0), [], "--time day"),
        (drifting().drop(columns="day"), [], None),
        (subjects(80, 100, shuffle=False).drop(columns="subject"), [], None),
        (subjects(jitter=0).drop(columns="subject"), [], "--group-duplicates"),
        (subjects(100, 2, jitter=0).drop(columns="subject"), [], None),
        (linear().sort_values("y"), [], None),
        (linear().sort_values("y", ascending=False).assign(y=lambda f: f.y.round()), [], None),
        (linear().assign(y=lambda f: np.where(f.y > 0, "b", "a")).sort_values("y"), [], None),
        (linear(120, 50).assign(subject=np.arange(120) // 3), [], None),
    ],
    ids=range(13),
)
def test_dependent_rows_are_named_with_their_flag_and_others_are_not(tuned, frame, given, expected):
    assert advice(tuned(frame, *given)) == expected


def test_the_figures_in_the_advice_are_the_ones_without_and_with_its_flags(tuned):
    unasked = tuned(drifting())
    honest = tuned(drifting(), *flags(unasked["advice"][0]["settings"]).split())
    before, after = (aligned(result["scores"][3]["error"]) for result in (unasked, honest))
    assert f"is {after}, whereas leave-one-out gives {before}" in unasked["advice"][0]["text"]
    assert advice(honest) is None


def test_a_model_that_rests_on_leaked_rows_is_not_recommended(tuned):
    headline = tuned(subjects())["verdict"][0]
    assert "the rows depend on each other" in headline
    assert not headline.startswith("Use")


def test_air_quality_is_warned_of_and_prostate_is_only_sorted(tune):
    given = "--target", "NO2(GT)", "--missing", -200
    assert advice(tune(public_file("paper/AirQualityUCI.csv"), *given)) == "--time Date"
    assert advice(tune(public_file("everyday/prostate.data"), "--target", "lpsa")) is None
