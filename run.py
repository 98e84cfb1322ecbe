"""Run sdlab from a checkout, in an environment of its own (.venv), made on first use.

python3 run.py [sdlab's arguments]       the dashboard, or `tune` and `predict`
python3 run.py test [pytest's arguments]  the tests
python3 run.py test --quick               without the browser, public data or slow ones
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extras: str) -> None:
    """Install again only if the dependencies, the Python or the checkout's place have changed."""
    wanted = f"{ROOT}{sys.version}{extras}".encode() + b"".join(
        (ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt")
    )
    stamp = FOLDER / f"installed{extras}"
    digest = hashlib.sha256(wanted).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing sdlab into {FOLDER}. This takes a minute, once.", file=sys.stderr)
    venv.create(FOLDER, with_pip=True, symlinks=os.name != "nt")
    install = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--quiet",
        "-r",
        "requirements.txt",
        "--editable",
        f".{extras}",
    ]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's messages above say why. Mend that and run again.")
    stamp.write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("sdlab needs Python 3.11 or newer.")
    testing = arguments[:1] == ["test"]
    prepare("[test,browser]" if testing else "")
    if testing:
        spread = ["--numprocesses=auto", "--maxprocesses=8"] * ("--quick" in arguments)
        return subprocess.call([str(PYTHON), "-m", "pytest", *spread, *arguments[1:]], cwd=ROOT)
    command = [str(PYTHON), "-m", "sdlab", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
