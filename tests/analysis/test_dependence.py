import re

import numpy as np
import pytest

from sdlab.wording import aligned
from tests.analysis.samples import drifting, linear, subjects
from tests.public_data import public_file


def advice(result):
    found = [re.search(r"Choose that validation \((.*)\)", note) for note in result["notes"]]
    return next((match[1] for match in found if match), None)


def clustered():
    frame = linear(300)
    site = np.random.default_rng(1).integers(0, 30, 300)
    return frame.assign(y=frame.y + np.sin(site * 7.0), clinic=[f"c{n}" for n in site])


@pytest.mark.parametrize(
    ("frame", "flags", "expected"),
    [
        (subjects(), [], "--group subject"),
        (clustered(), ["--drop", "clinic"], "--group clinic"),
        (clustered(), [], None),
        (subjects().rename(columns={"subject": "mouse"}), [], "--group mouse"),
        (drifting().sample(frac=1, random_state=0), [], "--time day"),
        (drifting().drop(columns="day"), [], "--ordered"),
        (subjects(80, 100, shuffle=False).drop(columns="subject"), [], "--ordered"),
        (subjects(jitter=0).drop(columns="subject"), [], "--group-duplicates"),
        (subjects(100, 2, jitter=0).drop(columns="subject"), [], None),
        (linear().sort_values("y"), [], None),
        (linear().sort_values("y", ascending=False).assign(y=lambda f: f.y.round()), [], None),
        (linear().assign(y=lambda f: np.where(f.y > 0, "b", "a")).sort_values("y"), [], None),
        (linear(120, 50).assign(subject=np.arange(120) // 3), [], None),
    ],
    ids=range(13),
)
def test_dependent_rows_are_named_with_their_flag_and_others_are_not(tuned, frame, flags, expected):
    assert advice(tuned(frame, *flags)) == expected


def test_the_figure_in_the_warning_is_the_one_that_the_flag_gives(tuned):
    unasked = tuned(drifting())
    honest = tuned(drifting(), "--time", "day", "--lambdas", unasked["recommended"]["lambda"])
    assert f"or {aligned(honest['teacher_risk'][0] ** 0.5)} by predicting" in unasked["verdict"][0]
    assert advice(honest) is None


def test_a_model_that_rests_on_leaked_rows_is_not_recommended(tuned):
    assert tuned(subjects())["verdict"][0].startswith('Validate by leaving out each "subject"')


def test_air_quality_is_warned_of_and_prostate_is_only_sorted(tune):
    flags = "--target", "NO2(GT)", "--missing", -200
    assert advice(tune(public_file("paper/AirQualityUCI.csv"), *flags)) == "--time Date"
    assert advice(tune(public_file("everyday/prostate.data"), "--target", "lpsa")) is None
