"""`ucalc certificate`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.streams import screen_of, tell, write

_FORMATS = {"table": (".txt",), "pdf": (".pdf",), "html": (".html", ".htm"), "dcc": (".xml",), "json": (".json",)}


def run(
    job: Annotated[Path, typer.Argument(metavar="JOB", readable=False, help="The job file of the certificate.")],
    format: Annotated[
        str | None,
        typer.Option("--format", "-f", metavar="FORMAT", help="pdf, html, dcc, json, or table for a preview."),
    ] = None,
    output: o.Output = None,
    force: o.Force = False,
    detail: Annotated[bool, typer.Option("--detail", help="Append the uncertainty budgets.")] = False,
    strict: o.Strict = False,
    jobs: o.Jobs = None,
    root: o.Root = None,
) -> int:
    """Write a calibration certificate from a job file.

    Nothing is written if a budget is invalid or a requirement fails. A file that ends in .xml is a Digital
    Calibration Certificate.

    \b
    Example:
      ucalc init --certificate job.yaml
      ucalc certificate job.yaml -o certificate.pdf
      ucalc certificate job.yaml -o certificate.xml
    """
    from ucalc.certificates.gather import gather
    from ucalc.cli.output import STATUSES, Destination, source_at
    from ucalc.evaluation.evaluate import evaluate_job
    from ucalc.evaluation.guard import guarded
    from ucalc.evaluation.settings import read_settings
    from ucalc.report.content.certificate import certificate_data, certificate_report
    from ucalc.report.formats import dcc, json_format
    from ucalc.report.formats.registry import load

    destination = Destination(format, output, force, _FORMATS)
    certificate = gather(source_at(job), evaluate_job, read_settings(jobs=jobs, strict=strict, root=root))
    outcome = certificate.outcome
    if outcome.status == "ok" and destination.format == "pdf":
        blocks = certificate_report(certificate, detail).blocks("full")
        if boxes := guarded(outcome.file, lambda: load("pdf", "the format pdf").text_glyph_warnings(blocks)):
            outcome = outcome._replace(status="invalid", diagnostics=(replace(boxes[0], level="error"),))
    if outcome.status != "ok":
        if destination.format == "json" and destination.path is None:  # A program reads why, and gets no results.
            write(json_format.text_of(certificate_data(certificate._replace(outcome=outcome, parts=()))).encode())
        tell(outcome.diagnostics)
        is_old = destination.path is not None and destination.path.is_file()
        older = f" {destination.path} is from an earlier run." if is_old else ""
        write(screen_of(sys.stderr).text(f"No certificate was written.{older}") + "\n", sys.stderr)
        return STATUSES[outcome.status]
    own = (lambda: dcc.render(certificate, detail)) if destination.format == "dcc" else None
    return destination.deliver(certificate_report(certificate, detail), own=own)
