"""Every public name is documented in numpydoc's form. pytest runs the examples as doctests."""

import doctest
import inspect
import re

import pytest

import sdcore
import sdlab

EXPORTS = {name: package for package in (sdcore, sdlab) for name in package.__all__}
RESULTS = {"Model", "Simulation"}  # users are given these, and do not make them
FITTING = [name for name in EXPORTS if re.search("Distilled|_path|simulate", name)]


def sections(export):
    parts = re.split(r"^(\w[\w ]*)\n-+\n", inspect.cleandoc(export.__doc__ or ""), flags=re.M)
    return {"": parts[0], **dict(zip(parts[1::2], parts[2::2], strict=True))}


def entries(section):
    """Each name that the section lists, and its type."""
    lines = re.findall(r"^(\w[\w, *]*) : (.+)", section, re.M)
    return {name: kind for names, kind in lines for name in names.split(", ")}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_has_its_parameters_results_shapes_and_an_example(name):
    export = getattr(EXPORTS[name], name)
    found = sections(export)
    assert found[""].strip()
    assert any(e.want for e in doctest.DocTestParser().get_examples(found.get("Examples", "")))
    assert found.get("Attributes" if inspect.isclass(export) else "Returns", "").strip()
    if name not in RESULTS:
        listed = re.findall(r"^\*\*(\w+)$", found["Parameters"], re.M)
        assert {*entries(found["Parameters"]), *listed} == {*inspect.signature(export).parameters}
    for kind in entries("\n".join(found.values())).values():
        assert "shape" in kind or not re.search("array", kind)


@pytest.mark.parametrize("name", FITTING)
def test_whatever_fits_states_its_objective(name):
    assert re.search(r"minimise.*\+ λ", sections(getattr(EXPORTS[name], name))[""], re.S)


@pytest.mark.parametrize("name", [name for name in EXPORTS if "Distilled" in name])
def test_an_estimator_lists_what_fit_takes_and_sets(name):
    kind = getattr(sdlab, name)
    model = kind(store_predictions=True) if "store_predictions" in kind().get_params() else kind()
    model.fit([[0.0], [1], [2], [4]], [0, 1, 0, 1])
    fitted = {key for key in vars(model) if key.endswith("_")}
    assert {*entries(sections(kind)["Attributes"])} == fitted | {"feature_names_in_"}
    assert [*entries(sections(kind.fit)["Parameters"])] == [
        *inspect.signature(model.fit).parameters
    ]


def test_dir_shows_the_exports_and_no_helpers():
    assert [name for name in dir(sdlab) if not name.startswith("_")] == sorted(sdlab.__all__)
