"""`ucalc check`."""

from ucalc.cli import options as o


def run(
    paths: o.Paths,
    method: o.Method = None,
    format: o.Format = None,
    output: o.Output = None,
    force: o.Force = False,
    set: o.Set = None,
    points: o.Points = None,
    data: o.Data = None,
    strict: o.Strict = False,
    jobs: o.Jobs = None,
    root: o.Root = None,
) -> int:
    """Check budgets and certificate jobs without evaluating them.

    \b
    Example:
      ucalc check budgets/ --strict
    """
    from ucalc.certificates.gather import gather
    from ucalc.cli.output import Destination, named_sources, run_all, text_of
    from ucalc.evaluation.evaluate import check_job
    from ucalc.evaluation.settings import read_settings
    from ucalc.report.content.budget import check_report
    from ucalc.sources.folders import is_certificate_job

    destination = Destination(format, output, force)
    settings = read_settings(method, set, data=data, points=points, jobs=jobs, strict=strict, root=root)
    sources = named_sources(paths, with_certificates=True)
    certificates = {each for each in sources if is_certificate_job(text_of(each))}
    checked = iter(run_all([each for each in sources if each not in certificates], check_job, settings))
    as_issued = read_settings(jobs=jobs, strict=strict, root=root)
    evaluations = [
        gather(each, check_job, as_issued).outcome if each in certificates else next(checked) for each in sources
    ]
    return destination.deliver(check_report(evaluations))
