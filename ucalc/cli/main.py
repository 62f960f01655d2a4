"""The `ucalc` command."""

import errno
import gc
import os
import sys
from typing import Annotated

import typer

from ucalc.cli import (
    certificate,
    check,
    diff,
    evaluate,
    explain,
    functions,
    import_,
    init,
    methods,
    region,
    schema,
    simulate,
    solve,
    sweep,
)
from ucalc.cli.streams import command, tell, unwritable, write
from ucalc.diagnostics import BudgetError
from ucalc.version import VERSION

app = typer.Typer(
    help="Measurement uncertainty budgets from YAML files. The default method is that of the GUM (Guide to the "
    "Expression of Uncertainty in Measurement).\n\n\b\nExample:\n  ucalc init budget.yaml\n  ucalc eval "
    "budget.yaml",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
# Imports and large files make objects that all stay alive; the collector would walk them again and again.
_RARE_COLLECTIONS = (1_000_000, 10, 1000)
_FAILED_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)
_COMMANDS = {
    "eval": evaluate, "check": check, "certificate": certificate, "diff": diff, "simulate": simulate, "sweep": sweep,
    "solve": solve, "region": region, "import": import_, "init": init, "schema": schema, "methods": methods,
    "functions": functions, "explain": explain,
}  # fmt: skip
for _name, _module in _COMMANDS.items():
    app.command(_name)(command(_module.run))


def _version(asked: bool) -> None:
    if asked:
        write(f"ucalc {VERSION}\n")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    return None


def main() -> None:
    # The matrices are small, so BLAS threads only cost time, and one thread gives the same bytes on every machine size.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(*_RARE_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Charts are only saved. Matplotlib would fail on loading if a notebook had named a backend that is missing here.
    os.environ["MPLBACKEND"] = "agg"
    try:
        app(prog_name="ucalc")
    except OSError as fault:  # Typer prints its help by itself.
        if fault.filename is not None or fault.errno not in _FAILED_WRITE:
            raise
        tell(unwritable(sys.stdout, fault).diagnostics)
        sys.exit(2)
    except BudgetError as fault:  # So does the flag for the version, before any command runs.
        tell(fault.diagnostics)
        sys.exit(2)
    finally:
        gc.freeze()  # The interpreter need not search for garbage on its way out.
