"""Print pip constraints that hold each library of ucalc at the lowest version that pyproject.toml allows."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["reports"]:
    print(requirement.replace(">=", "=="))
