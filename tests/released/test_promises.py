"""A program that was written against any release must still run."""

import json
from pathlib import Path

import pytest

from tests.released.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def today():
    return surface()


def broken_calls(old, new):
    """The ways in which a call that suited the `old` parameters can fail with the `new` ones."""
    faults, by_name = [], {each["name"]: each for each in new}
    for place, was in enumerate(old):
        now = by_name.get(was["name"])
        if now is None:
            faults.append(f"{was['name']} is gone")
        elif was["kind"] in BY_POSITION and (now["kind"], new.index(now)) != (was["kind"], place):
            faults.append(f"{was['name']} has moved")
        elif "default" in was and now.get("default") != was["default"]:
            faults.append(f"{was['name']} has another default")
    added = [each for each in new if each["name"] not in {was["name"] for was in old}]
    required = [each for each in added if "default" not in each and "VAR" not in each["kind"]]
    return faults + [f"{each['name']} is new and has no default" for each in required]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_name_attribute_signature_and_flag_of_a_release_is_kept(release, today):
    faults = []
    for name, old in json.loads(release.read_text(encoding="utf-8")).items():
        if name not in today:
            faults.append(f"{name} is gone")
        elif old is not None:
            faults += [f"{name}: {fault}" for fault in broken_calls(old, today[name] or [])]
    assert faults == []
