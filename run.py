"""Run sdlab from a checkout, in an environment of its own (.venv), made on first use.

python3 run.py [sdlab's arguments]       the dashboard, or `tune` and `predict`
python3 run.py test [pytest's arguments]  the tests
python3 run.py test --quick               without the browser, public data or slow ones
python3 run.py check                      the linters and type checkers
python3 run.py docs                       the manual as a site, in build/docs
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

PYTHON_CHECKS = ["ruff check", "ruff format --check", "lint-imports --no-logo", "mypy"]
JAVASCRIPT_CHECKS = ["eslint assets/js tests/browser", "tsc"]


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


def prepare_javascript() -> None:
    """Install the tools that package.json lists, unless that list is already installed."""
    wanted = (ROOT / "package.json").read_bytes()
    stamp = ROOT / "node_modules" / ".installed"
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    npm = shutil.which("npm")
    if not npm:
        sys.exit("Checking the JavaScript needs npm. Install Node.js 18.18 or newer and run again.")
    if subprocess.call([npm, "install", "--loglevel=error"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; npm's messages above say why. Mend that and run again.")
    stamp.write_bytes(wanted)


def check() -> int:
    """Run every check, also after one has failed, so that one run shows all there is to mend."""
    prepare("[dev]")
    prepare_javascript()
    folders = os.pathsep.join(map(str, [PYTHON.parent, ROOT / "node_modules" / ".bin"]))
    failed = []
    for command in PYTHON_CHECKS + JAVASCRIPT_CHECKS:
        print(f"$ {command}", flush=True)
        name, *arguments = command.split()
        program = shutil.which(name, path=folders)
        if not program:
            sys.exit(f"{name} is missing. Delete .venv and node_modules, and run again.")
        if subprocess.call([program, *arguments], cwd=ROOT):
            failed.append(command)
    print(f"Failed: {', '.join(failed)}." if failed else "Every check passed.")
    return 1 if failed else 0


def test(arguments: list[str]) -> int:
    prepare("[test,browser]")
    # A worker that has finished takes tests from another, since a few files hold most of the time.
    spread = ["--numprocesses=logical", "--maxprocesses=8", "--dist=worksteal"]
    return subprocess.call([str(PYTHON), "-m", "pytest", *spread, *arguments], cwd=ROOT)


def docs() -> int:
    """Build from nothing, since Sphinx repeats no warning about a page that has not changed."""
    prepare("[docs]")
    site, cache = ROOT / "build" / "docs", ROOT / "build" / "doctrees"
    for folder in (site, cache, ROOT / "docs" / "reference" / "generated"):
        shutil.rmtree(folder, ignore_errors=True)
    print("Building the site and running its examples. This takes a minute.", flush=True)
    sphinx = ["-m", "sphinx", "--quiet", "--fail-on-warning", "--doctree-dir", cache, "docs", site]
    for arguments in (sphinx, ["scripts/check_links.py", site]):
        if subprocess.call([str(PYTHON), *map(str, arguments)], cwd=ROOT):
            print("The site has faults; the messages above say where.")
            return 1
    print(f"Open {(site / 'index.html').as_uri()}")
    return 0


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("sdlab needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    if arguments[:1] in (["check"], ["docs"]):
        if arguments[1:]:
            sys.exit(f"`python3 run.py {arguments[0]}` takes no arguments.")
        return check() if arguments[0] == "check" else docs()
    prepare("")
    command = [str(PYTHON), "-m", "sdlab", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
