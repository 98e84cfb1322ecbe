import errno
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

import sdlab
from sdlab.cli.files import check_outputs, write
from sdlab.errors import InputError
from tests.public_data import ROOT

resource = pytest.importorskip("resource", reason="links, pipes and limits as on Unix")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/m.json").write_text("old")
    return tmp_path / "out/m.json"


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("room", [0, 50])
def test_a_failed_write_keeps_the_old_file_and_names_path_and_cause(old, room):
    with pytest.raises(InputError) as refusal, files_limited_to(room):
        write(old, "new" * 99)
    assert f"{old}: File too large. The old file is unchanged." in str(refusal.value)
    with pytest.raises(InputError), files_limited_to(room):
        write(old.with_name("other.json"), "new" * 99)
    assert contents(old.parent) == {"m.json": "old"}


def test_an_interrupted_write_leaves_nothing_behind(old, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        write(old, "new")
    assert contents(old.parent) == {"m.json": "old"}


def test_a_file_that_cannot_be_renamed_over_is_written_in_place_or_restored(old, monkeypatch):
    monkeypatch.setattr(Path, "touch", failing(OSError(errno.EACCES, "a read-only folder")))
    with pytest.raises(InputError, match="too large"), files_limited_to(50):
        write(old, "new" * 99)
    assert contents(old.parent) == {"m.json": "old"}
    write(old, "λ")
    assert old.read_bytes() == "λ".encode()


def test_replacing_is_said_and_keeps_links_and_permissions(old, capsys):
    link, new = old.with_name("link"), old.with_name("n" * 255)
    link.symlink_to(old.name)
    old.chmod(0o640)
    usual = stat.S_IMODE(old.parent.stat().st_mode) & 0o666
    write(link, "new")
    write(new, "a\r\nb\n")
    assert capsys.readouterr() == ("", f"Replaced {link}.\n")
    assert (link.is_symlink(), old.read_text(), new.read_bytes()) == (True, "new", b"a\r\nb\n")
    assert [stat.S_IMODE(path.stat().st_mode) for path in (old, new)] == [0o640, usual]


def test_a_read_only_file_is_refused(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, _: path != old)  # root may write anything
    for attempt in (lambda: check_outputs([old], []), lambda: write(old, "new")):
        with pytest.raises(InputError, match="Permission denied"):
            attempt()
    assert old.read_text() == "old"


def test_pipes_and_devices_stay_what_they_are(tmp_path, capsys):
    pipe, null = tmp_path / "pipe", Path(os.devnull)
    os.mkfifo(pipe)
    check_outputs([pipe, null, null], [])
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read_text)
        write(pipe, "new")
        assert received.result(30) == "new"
    assert pipe.is_fifo()
    assert capsys.readouterr().err == ""


def test_a_pipe_whose_reader_has_left_does_not_cost_the_other_outputs(command, houses, old):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb"):
        status, _, _ = command("tune", houses, "--save", f"/dev/fd/{writing}", "--curves", old)
    assert (status, old.read_text()[:6]) == (0, "lambda")


def test_a_file_that_the_shell_holds_open_is_added_to(old):
    code = "from sdlab.cli.files import *; print(1); write(Path('/dev/stdout'), '2'); print(3)"
    with old.open("a") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, cwd=ROOT, check=True)
        write(Path(f"/dev/fd/{log.fileno()}"), "4")
    assert contents(old.parent) == {"m.json": "old1\n23\n4"}


@pytest.mark.parametrize("link", [Path.hardlink_to, Path.symlink_to])
def test_another_name_for_an_input_or_output_is_refused(command, houses, old, link):
    before, alias = houses.read_bytes(), houses.with_name("alias.csv")
    link(alias, houses)
    status, _, errors = command("tune", houses, "--curves", alias)
    assert (status, houses.read_bytes()) == (2, before)
    assert f"{alias} would replace a file in use here, as {houses}" in errors
    link(old.with_name("twin"), old)
    with pytest.raises(InputError, match="would replace"):
        check_outputs([old, old.with_name("twin")], [])


@pytest.mark.parametrize(
    "words",
    [
        "tune loop",
        "tune houses.csv --save loop",
        "tune houses.csv --save loop/m.json",
        "tune houses.csv --test-file loop",
        "predict loop houses.csv",
    ],
)
def test_a_loop_of_links_is_named(command, houses, monkeypatch, words):
    monkeypatch.chdir(houses.parent)
    Path("loop").symlink_to("loop")
    status, _, errors = command(*words.split())
    assert status == 2
    assert "loop" in errors and os.strerror(errno.ELOOP) in errors


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_names_that_are_not_utf8(command, houses):
    table = houses.rename(houses.with_name(os.fsdecode(b"caf\xe9.csv")))
    report = table.with_suffix(".html")
    assert command("tune", table, "--report", report)[0] == 0
    assert "price in caf?.csv" in report.read_text(encoding="utf-8")
    status, _, errors = command("tune", table, "--missing", os.fsdecode(b"\xff"))
    assert (status, "not valid UTF-8" in errors) == (2, True)


def test_a_model_that_cannot_be_saved_keeps_the_old_file(houses, old):
    model = sdlab.tune(houses, no_advice=True).model
    with pytest.raises(OSError, match="too large"), files_limited_to(50):
        model.save(old)
    assert contents(old.parent) == {"m.json": "old"}
    with pytest.raises(FileNotFoundError, match=r"nowhere.m\.json"):
        model.save(old.parent / "nowhere/m.json")


@pytest.mark.parametrize("closed", ["stderr", "both"])
def test_a_closed_pipe_costs_no_output(houses, old, closed):
    """Each command has something to say on standard error before its last output is written."""
    far, report = houses.with_name("far.csv"), houses.with_name("report.html")
    pd.read_csv(houses).assign(area=1e6).to_csv(far, index=False)
    reading, writing = os.pipe()
    os.close(reading)

    def run(*words):
        out = writing if closed == "both" else subprocess.PIPE
        words = [sys.executable, "-m", "sdlab", *words]
        return subprocess.run(words, stdout=out, stderr=writing, cwd=ROOT, check=True).stdout

    with os.fdopen(writing, "wb"):
        if closed == "both":
            run("tune", houses, "--no-advice", "--save", old, "--report", report)
            run("predict", old, far, "--output", far.with_name("p.csv"))
            assert report.exists() and len(pd.read_csv(far.with_name("p.csv"))) == 120
        else:
            sdlab.tune(houses, no_advice=True).model.save(old)
            assert len(run("predict", old, far).splitlines()) == 121


@pytest.mark.parametrize(("model", "holds_rows"), [("gaussian", True), ("ridge", False)])
def test_saving_a_kernel_says_that_the_file_holds_the_rows(
    command, houses, tmp_path, caplog, model, holds_rows
):
    said, path = "holds the features of its 120 training rows", tmp_path / "m.json"
    errors = command("tune", houses, "--model", model, "--no-advice", "--save", path)[2]
    sdlab.load_model(path).save(path)
    assert (said in errors, said in caplog.text) == (holds_rows, holds_rows)
