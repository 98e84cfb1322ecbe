"""A printed command is quoted for the shell of the machine that prints it."""

from pathlib import Path

import pytest

from sdlab.settings import Settings, quoting
from sdlab.settings.spelling import command, python_call


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(quoting.sys, "platform", "win32")
    monkeypatch.delenv("PROMPT", raising=False)


def test_usual_names_get_the_double_quotes_that_every_shell_of_windows_knows(windows):
    settings = Settings(target="Bike Count", drop=["a", "b's"], lam=0.5)
    assert command(Path("my table.csv"), settings) == (
        'sdlab tune "my table.csv" --target "Bike Count" --drop "a,b\'s" --lam 0.5'
    )


@pytest.mark.parametrize(
    ("text", "in_powershell", "in_cmd"),
    [
        ("$(calc) it's", "'$(calc) it''s'", '^"$^(calc^) it\'s^"'),
        ("%PATH% up", "'%PATH% up'", '^"^%PATH^% up^"'),
        ('a" & calc', "'a\" & calc'", '^"a\\^" ^& calc^"'),
        ("$’;calc", "'$’’;calc'", "$’;calc"),
    ],
)
def test_text_that_a_shell_would_act_on_stays_text(
    windows, monkeypatch, text, in_powershell, in_cmd
):
    assert quoting.shell_word(text) == in_powershell
    monkeypatch.setenv("PROMPT", "$P$G")
    assert quoting.shell_word(text) == in_cmd


def test_a_second_file_with_the_table_s_name_is_not_printed_as_the_table():
    first, settings = Path("2023/data.csv"), Settings(test_file="2024/data.csv")
    assert command(first, settings).endswith("--test-file ITS_FOLDER/data.csv")
    assert "test_file='ITS_FOLDER/data.csv'" in python_call(first, settings)
    assert command(first, Settings(test_file=first)).endswith("--test-file data.csv")
