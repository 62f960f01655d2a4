"""What the command line or a caller asks of a budget, over what its file says."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ucalc.methods.method import Progress
from ucalc.methods.registry import METHODS, find_method
from ucalc.model.overrides import Override, parse_assignment
from ucalc.schema import fields
from ucalc.schema.data_files import parse_replacement
from ucalc.text import Text, loose_text


@dataclass(frozen=True)
class Settings:
    """What overrides a file. `method` is a name in the registry, and `points` that of a table.

    `data` has the pairs of `--data`. `root` is the folder under which budgets may read files. An imported budget
    `is_draft`, and has warnings in place of its refusals, so that it can be written and then corrected.
    """

    method: str | None = None
    overrides: tuple[Override, ...] = ()
    points: Text | None = None
    data: tuple[tuple[Text | None, Text], ...] = ()
    k: float | None = None
    probability: float | None = None
    trials: int | str | None = None
    seed: int | None = None
    validate: bool = False
    strict: bool = False
    is_draft: bool = False
    root: Path | None = None
    threads: int = 1
    progress: Progress | None = None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def read_methods(flags: list[str] | None) -> list[str]:
    """The methods that some `--method` flags name, each once. A flag may hold several with commas, or `all`."""
    names: list[str] = []
    for written in (name for flag in flags or () for name in flag.split(",")):
        names += METHODS if written.lower() == "all" else [find_method(loose_text(written, "--method")).name]
    return list(dict.fromkeys(names))


def read_settings(
    method: str | None = None,
    assignments: list[str] | None = None,
    *,
    points: object = None,
    data: list[str] | None = None,
    k: object = None,
    probability: object = None,
    trials: object = None,
    seed: object = None,
    jobs: int | None = None,
    validate: bool = False,
    strict: bool = False,
    root: Path | None = None,
) -> Settings:
    """Settings from the values of flags, which are read by the same rules as those in a file."""

    def read(value: object, flag: str, reader: Callable[[Text], Any]) -> Any:
        return None if value is None else reader(loose_text(str(value), flag))

    return Settings(
        method=read(method, "--method", lambda name: find_method(name).name),
        overrides=tuple(parse_assignment(text, "--set") for text in assignments or ()),
        points=read(points, "--points", lambda name: name),
        data=tuple(read(text, "--data", parse_replacement) for text in data or ()),
        k=read(k, "--k", fields.factor),
        probability=read(probability, "--probability", fields.probability),
        trials=read(trials, "--trials", lambda text: fields.trials(text) or "auto"),
        seed=read(seed, "--seed", fields.seed),
        validate=validate,
        strict=strict,
        root=root,
        threads=jobs or _cores(),
    )
