"""Prints the requirements of `make lowest`: each dependency at its lower bound, and what the tests import."""

import tomllib
from pathlib import Path

# Peers that need newer libraries than we do. Their tests skip without them.
LEFT_OUT = ("wind-uq", "openfast-io", "surpyval", "virocon", "py-wake", "mypy", "ruff", "import-linter")


def project():
    return tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]


def runtime_requirements():
    extras = project()["optional-dependencies"]
    return [*project()["dependencies"], *extras["cluster"], *extras["tdms"]]


if __name__ == "__main__":
    tools = [name for name in project()["optional-dependencies"]["test"] if not name.startswith(LEFT_OUT)]
    print(*(requirement.replace(">=", "==") for requirement in runtime_requirements()), *tools, sep="\n")
