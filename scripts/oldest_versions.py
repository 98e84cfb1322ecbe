"""Print the oldest versions that pyproject.toml allows, as a file of constraints for pip.

python scripts/oldest_versions.py > oldest.txt
pip install --constraint oldest.txt ".[test]"
"""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    path = Path(__file__).resolve().parents[1] / "pyproject.toml"
    project = tomllib.loads(path.read_text(encoding="utf-8"))["project"]
    for requirement in project["dependencies"]:
        match = re.match(r"([\w.-]+).*>=\s*([\w.]+)", requirement)
        if not match:
            raise SystemExit(f'Give "{requirement}" an oldest version in pyproject.toml, with >=.')
        print(f"{match[1]}=={match[2]}")
