"""Links between rows, stated or found from readings and fits, and the groups that they form."""

from collections.abc import Callable, Sequence

import numpy as np

from ucalc.diagnostics import Diagnostic, error, listed, quoted, refusal
from ucalc.expression.sets import DisjointSets
from ucalc.model.inputs.fits import FitResult
from ucalc.model.links import Group, Link
from ucalc.model.measurement import BudgetRow, series_of
from ucalc.schema.budget import CorrelationSpec
from ucalc.statistics.readings import empirical_correlation, unit_residuals
from ucalc.text import Located, Text

LARGEST_GROUP = 2000
_EIGENVALUE_NOISE = 1e-10  # For each row, how far below 0 rounding may take an eigenvalue of a sound matrix.
_LEAST_PART = 0.1  # A row is named where it has this much of the largest part in an impossible combination.
_NEARLY_ALL = 0.99  # A stated r that is possible to this part of itself was only rounded.
FindRows = Callable[[Text], list[int]]


def _check_size(count: int, at: Located | None) -> None:
    if count > LARGEST_GROUP:
        advice = "write what they have in common as one input of the model"
        raise error("limit", f"more than {LARGEST_GROUP} rows are correlated with each other", advice, at)


def stated_link(spec: CorrelationSpec, rows: Sequence[BudgetRow], find: FindRows) -> Link:
    members = []
    for name in spec.between:
        found = find(name)
        if len(found) > 1:
            advice = f"name one of them: {listed((rows[index].name for index in found), 'or')}"
            raise error("correlation", f"{quoted(name)} has {len(found)} rows", advice, name)
        members += found
    if len(set(members)) < max(len(members), 2):
        raise error(
            "correlation", "a correlation needs two different rows", "write `between: [a, b]`", spec.at("between")
        )
    _check_size(len(members), spec.at("between"))
    matrix = np.full((len(members), len(members)), spec.r)
    np.fill_diagonal(matrix, 1)
    return Link("stated", np.array(members), matrix, spec.at("r"))


def simultaneous_link(names: Sequence[Text], rows: Sequence[BudgetRow], find: FindRows, at: Located | None) -> Link:
    """Rows whose n readings were taken together: their correlations (GUM 5.2.3), and n − 1 dof that they share.

    The factor is a root of the matrix, by QR on the residuals, which keeps the digits of an r near ±1.
    """
    members, scatters = [], []
    for name in names:
        found = [(i, scatter) for i in find(name) if (scatter := rows[i].scatter) and scatter.readings is not None]
        if len(found) != 1:
            advice = "simultaneous inputs have `readings`, and no `n`, `pooled_sd` or `autocorrelation`"
            raise error("correlation", f"{quoted(name)} has no single series of readings of its own", advice, name)
        members.append(found[0][0])
        scatters.append(found[0][1])
        if scatters[-1].gaps != scatters[0].gaps:
            message = f"{quoted(name)} and {quoted(names[0])} have empty cells on different lines"
            raise error("data-file", message, "fill in the cells, or delete their whole lines", name)
        if scatters[-1].n != scatters[0].n:
            message = f"{quoted(name)} has {scatters[-1].n} readings, but {quoted(names[0])} has {scatters[0].n}"
            raise error("correlation", message, "simultaneous readings come in whole sets", name)
    if len(set(members)) < max(len(members), 2):
        raise error("correlation", "simultaneous readings need two inputs", "write `simultaneous: [[V, I]]`", at)
    _check_size(len(members), at)
    series = series_of([rows[index] for index in members])
    factor = np.linalg.qr(unit_residuals(series).T).R.T
    return Link(
        kind="simultaneous",
        rows=np.array(members),
        matrix=empirical_correlation(series),
        at=names[0],
        dof=scatters[0].n - 1,
        factor=factor,
    )


def fit_link(fit: FitResult, parameters: list[int], joined: list[int], at: Located) -> Link:
    """The parameters of a fit, and the rows that share its standard deviation but not its errors."""
    _check_size(len(joined), at)
    factor, count = np.eye(len(parameters) + len(joined)), len(parameters)
    uncertainties = np.linalg.norm(fit.factor, axis=1, keepdims=True)
    if uncertainties.all():
        factor[:count, :count] = fit.factor / uncertainties
    matrix = (factor @ factor.T).clip(-1, 1)
    np.fill_diagonal(matrix, 1)
    return Link(kind="fit", rows=np.array(parameters + joined), matrix=matrix, at=at, dof=fit.dof, factor=factor)


def _merged(links: Sequence[Link]) -> Group:
    """One matrix for links that share rows."""
    if len(links) == 1:
        return Group(links[0].rows, links[0].matrix, tuple(links))
    members = np.unique(np.concatenate([link.rows for link in links]))
    _check_size(len(members), links[-1].at)
    runs = np.broadcast_shapes(*(link.matrix.shape[:-2] for link in links))
    matrix = np.zeros((*runs, len(members), len(members)))
    for link in links:
        positions = np.searchsorted(members, link.rows)
        matrix[..., positions[:, None], positions] = link.matrix
    return Group(members, matrix, tuple(links))


def groups_of(links: Sequence[Link]) -> tuple[Group, ...]:
    """The groups that links form. A stated r of 0 joins nothing."""
    sets = DisjointSets()
    active = [link for link in links if not link.is_stated or link.stated_r]
    for link in active:
        for row in link.rows.tolist():
            sets.join(int(link.rows[0]), row)
    members: dict[int, list[Link]] = {}
    for link in active:
        members.setdefault(sets.find(int(link.rows[0])), []).append(link)
    return tuple(_merged(each) for each in members.values())


def _check_overlaps(links: Sequence[Link], rows: Sequence[BudgetRow]) -> None:
    """Two links may share a row if one of them is stated, and a pair of rows if both state the same r."""
    links_of_row: dict[int, set[int]] = {}
    for number, link in enumerate(links):
        shared_with: dict[int, int] = {}
        for row in link.rows.tolist():
            for earlier in links_of_row.setdefault(row, set()):
                other = links[earlier]
                if not link.is_stated and not other.is_stated:
                    message = f"{quoted(rows[row].name)} is in two sets of simultaneous readings"
                    raise error("correlation", message, "join them into one list", link.at)
                both_stated = link.is_stated and other.is_stated
                if earlier in shared_with and not (both_stated and link.stated_r == other.stated_r):
                    pair = listed((rows[shared_with[earlier]].name, rows[row].name))
                    advice = "keep one of the two" if both_stated else "remove it: their readings or their fit give it"
                    raise error("correlation", f"the correlation of {pair} is given twice", advice, link.at)
                shared_with[earlier] = row
            links_of_row[row].add(number)


def _check_possible(group: Group, rows: Sequence[BudgetRow]) -> None:
    """A correlation matrix has no negative eigenvalue. One from data, of a pair, or with one positive r never has."""
    stated = [link for link in group.links if link.is_stated]
    if not stated or len(group.rows) == 2 or (len(group.links) == 1 and stated[0].stated_r > 0):
        return
    values, vectors = np.linalg.eigh(group.matrix)
    if values[0] < -_EIGENVALUE_NOISE * len(values):
        parts = np.abs(vectors[:, 0])
        names = listed(rows[index].name for index in group.rows[parts > _LEAST_PART * parts.max()])
        message = f"the correlations of {names} cannot all hold at once (the matrix is not positive semi-definite)"
        advice = "check their signs and sizes; a pair that is not listed has r = 0"
        raise error("correlation", message, advice, stated[-1].at)


def checked_groups(links: Sequence[Link], rows: Sequence[BudgetRow]) -> tuple[Group, ...]:
    """The groups, after checking that their correlations can all hold at once."""
    if len(links) > 1:
        _check_overlaps(links, rows)
    groups = groups_of(links)
    for group in groups:
        _check_possible(group, rows)
    return groups


def impossible_correlations(groups: Sequence[Group], rows: Sequence[BudgetRow]) -> list[Diagnostic]:
    """Stated correlations that contradict rows with r near ±1, which the matrix itself has too few digits to show."""
    found = []
    for group in groups:
        if (split := group.split()) and split.possible_part().min() < _NEARLY_ALL:
            stated = [link for link in group.links if link.is_stated][-1]
            message = (
                f"the correlation of {listed(rows[index].name for index in stated.rows)} cannot hold beside those "
                "that the data give, unless the other rows of those data share in it"
            )
            advice = "make the common cause an input of the model; for a fit, set `x0` near the data"
            found.append(refusal("correlation", message, advice, stated.at))
    return found
