"""Describes the public interface of the sdlab that is on the path.

To pin a release, run this in a checkout of it, and keep the output beside this file:

    PYTHONPATH=. python PATH/TO/surface.py > COMMIT.json

It uses only what the first release had, and looks for the rest.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import sdcore
import sdlab
from sdlab.cli import main

HANDED_OUT = {"Model", "Simulation"}  # users are given these, and do not make them
COMMANDS = ("", "tune", "predict", "export")


def parameters(function):
    """Each one as it is written in a signature, without its type."""
    found = inspect.signature(function).parameters.values()
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in found
    ]


def members(instance):
    """Its public attributes, with the parameters of those that are methods.

    What scikit-learn gives an estimator is left out, since that changes with scikit-learn.
    """
    ours = [kind for kind in type(instance).__mro__ if kind.__module__.startswith("sd")]
    names = {name for kind in ours for name in vars(kind)} | set(getattr(instance, "__dict__", ()))
    if dataclasses.is_dataclass(instance):
        names |= {field.name for field in dataclasses.fields(instance)}
    found = {}
    for name in sorted(names):
        if name.startswith("_") or re.fullmatch(r"set_\w+_request", name):
            continue
        is_method = inspect.isfunction(inspect.getattr_static(type(instance), name, None))
        found[name] = parameters(getattr(type(instance), name))[1:] if is_method else None
    return found


def instances():
    """One of each kind of object that the exports hand to a user."""
    X = np.random.default_rng(0).uniform(0, 1, (80, 2))
    y = np.exp(np.sin(6 * X[:, 0]) + X[:, 1])
    frame = pd.DataFrame(X, columns=["a", "b"]).assign(y=y)
    population = {"eigenvalues": np.ones(5), "signal_energy": np.ones(5)}
    found = {
        "RiskPath": sdcore.asymptotic_path([1.0], gamma=0.5, **population),
        "Simulation": sdcore.simulate([1.0], n=10, draws=2, seed=0, **population),
    }
    for name in sdlab.__all__:
        if name.startswith("SelfDistilled"):
            labels = y > 2 if "Classifier" in name else y
            found[name] = getattr(sdlab, name)().fit(frame[["a", "b"]], labels)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        table, saved = Path(folder, "table.csv"), Path(folder, "model.json")
        frame.to_csv(table, index=False)
        main(["tune", str(table), "--save", str(saved)])
        found["Model"] = sdlab.load_model(saved)
    if hasattr(found["Model"], "scale"):
        found["Model.scale"] = found["Model"].scale
    if "tune" in sdlab.__all__:
        found["Result"] = sdlab.tune(frame)
        found["Advice"] = found["Result"].advice[0]
    return found


def flags(command):
    """Those that its help lists. A command that the release lacks has none."""
    printed = io.StringIO()
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        main([*command.split(), "--help"])
    return sorted(set(re.findall(r"^  (--[a-z-]+)", printed.getvalue(), re.M)))


def surface():
    exports = {}
    for package in (sdcore, sdlab):
        for name in package.__all__:
            export = getattr(package, name)
            is_called = callable(export) and name not in HANDED_OUT
            exports[f"{package.__name__}.{name}"] = parameters(export) if is_called else None
    attributes = {
        f"{kind}.{name}": signature
        for kind, instance in instances().items()
        for name, signature in members(instance).items()
    }
    options = {f"sdlab {command} {flag}": None for command in COMMANDS for flag in flags(command)}
    return exports | attributes | options


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
