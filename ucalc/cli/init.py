"""`ucalc init`."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.saving import save_new
from ucalc.cli.streams import screen_of, write
from ucalc.diagnostics import error, listed, quoted, suggestion
from ucalc.text import loose_text

_CERTIFICATE = "certificate"  # The example that is a folder.


def _examples() -> dict[str, Path]:
    """An installed package holds the examples; in a checkout they lie beside it."""
    package = Path(__file__).parents[1]
    folder = package / "budgets" if (package / "budgets").is_dir() else package.parent / "budgets"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))} | {
        _CERTIFICATE: folder / _CERTIFICATE / "job.yaml"
    }


def _example_files(name: str, target: Path) -> dict[Path, bytes]:
    """The example first, then the data files and budgets that it reads."""
    from ucalc.model.model import load_model

    examples, stem = _examples(), name.removesuffix(".yaml")
    starts = [each for each in examples if each.startswith(f"{stem}-")]
    path = examples.get(starts[0] if len(starts) == 1 and stem not in examples else stem)
    if path is None:
        advice = suggestion(stem, examples, "`ucalc init --list` names them")
        raise error("unknown-name", f"there is no example {quoted(name)}", advice, loose_text(name, "--example"))
    named = target.suffix.lower() in (".yaml", ".yml")
    folder = target.parent if named else target
    if path.parent.name == _CERTIFICATE:
        opened = {each: each.read_bytes() for each in (path, *sorted(path.parent.iterdir()))}
    else:
        opened = load_model(path).files.opened
    return {
        target if named and each == path else folder / each.relative_to(path.parent): data
        for each, data in opened.items()
    }


def _start(name: str) -> bytes:
    return Path(__file__).with_name(f"{name}.yaml").read_bytes().replace(b"TODAY", str(date.today()).encode())


def _certificate_files(target: Path) -> dict[Path, bytes]:
    """A job names a budget, so one is started beside it unless that is there."""
    job = target / "job.yaml" if target.is_dir() else target
    budget = job.with_name("budget.yaml")
    if job == budget:
        raise error("output", "the job names `budget.yaml` as its budget", "choose another name, such as `job.yaml`")
    return {job: _start("start_certificate")} | ({} if budget.exists() else {budget: _start("start")})


def _title(file: Path) -> str:
    lines = file.read_text(encoding="utf-8").splitlines()
    return next(
        (line[6:].strip(' "') for line in lines if line.startswith("title:")), "A certificate, as found and as left"
    )


def run(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[PATH]", readable=False, help="The new file, or the folder for an example."),
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(
            "--example",
            metavar="NAME",
            autocompletion=o.completer(lambda: list(_examples())),
            help="Copy a worked example, with its data files.",
        ),
    ] = None,
    table: Annotated[bool, typer.Option("--table", help="Start a table of rows, with no equation.")] = False,
    certificate: Annotated[bool, typer.Option("--certificate", help="Start a job file for a certificate.")] = False,
    list_: Annotated[bool, typer.Option("--list", help="Name the worked examples.")] = False,
) -> int:
    """Print or write a commented budget to start from.

    \b
    Example:
      ucalc init budget.yaml
      ucalc init --table budget.yaml
      ucalc init --certificate job.yaml
      ucalc init --example ea-s2-weight
    """
    from ucalc.sources.folders import is_certificate_job

    screen = screen_of(sys.stdout)
    asked = [
        flag for flag, is_set in (("--table", table), ("--certificate", certificate), ("--example", example)) if is_set
    ]
    if len(asked) > 1:
        raise error("syntax", f"{listed(asked)} each start a file", "keep one", loose_text(example or "", asked[-1]))
    start = _start(f"start_{asked[0][2:]}" if table or certificate else "start")
    if list_:
        for name, file in _examples().items():
            write("\n".join(screen.wrapped(_title(file), f"{name:26}", " " * 26)) + "\n")
    elif example is None and (path is None or str(path) == "-"):
        write(start)
    else:
        target = path or Path()
        if example is not None:
            files = _example_files(example, target)
        elif certificate:
            files = _certificate_files(target)
        else:
            files = {target / "budget.yaml" if target.is_dir() else target: start}
        save_new(files)
        first = next(iter(files))
        is_job = certificate or is_certificate_job(files[first].decode())
        step = f"certificate {first} -o certificate.pdf" if is_job else f"eval {first}"
        write(screen.text(f"Wrote {', '.join(map(str, files))}. Next: ucalc {step}") + "\n", sys.stderr)
    return 0
