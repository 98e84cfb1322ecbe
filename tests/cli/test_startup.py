"""The command as a process, on a system that gets in its way."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.public_data import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals and devices as on Unix")

# As a compiled library does, this turns a KeyboardInterrupt during its import into another error.
CTRL_C = """
import signal
class Interrupter:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError(name)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
"""
NO_THREADS = """
import threading
def refuse(_):
    raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
"""


def sdlab(*words, before="", **options):
    code = f"import sys\n{before}\nfrom sdlab.cli import main\nsys.exit(main())"
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, words)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
        cwd=ROOT,
        text=True,
        timeout=120,
    )


@pytest.mark.parametrize(
    ("module", "words"), [("numpy", "tune x.csv"), ("pandas", "tune x.csv"), ("streamlit", "")]
)
def test_ctrl_c_during_start_up_is_silent(module, words):
    result = sdlab(*words.split(), before=CTRL_C.format(module=module))
    assert (result.returncode, result.stderr) == (130, "")


@pytest.mark.slow
def test_tuning_needs_no_thread(houses, tune):
    result = sdlab("tune", houses, "--json", before=NO_THREADS)
    assert (result.returncode, result.stderr) == (0, "")
    assert json.loads(result.stdout)["xi"] == pytest.approx(tune(houses)["xi"])


@pytest.mark.skipif(sys.platform != "linux", reason="only here does this limit stop threads")
@pytest.mark.slow
def test_a_system_that_refuses_every_thread_causes_no_crash(houses):
    import resource

    if resource.getrlimit(resource.RLIMIT_STACK)[1] != resource.RLIM_INFINITY:
        pytest.skip("the stack limit cannot be raised")
    result = sdlab(
        "tune",
        houses,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (2**43, -1)),
        env={name: value for name, value in os.environ.items() if "THREADS" not in name},
    )
    assert "Traceback" not in result.stderr
    assert "price" in result.stdout or "refused a new thread" in result.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.slow
def test_a_full_standard_output_is_one_line(houses):
    with Path("/dev/full").open("w") as full:
        result = sdlab("tune", houses, stdout=full)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "Cannot write the output: No space left" in result.stderr
