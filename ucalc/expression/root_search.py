"""Finding the solution of implicit equations at the estimates, from a start that may be rough."""

import numpy as np

from ucalc.expression.newton import Problem, inverted, newton, times

DECADES = 12
"""How far the further starts lie from the stated one, on either side."""
_SCATTERS = (0.03, 0.3, 1.0, 3.0)  # In decades.
_STARTS_A_SCATTER = 48
_SAME = 1e-6  # Solutions that are nearer than this part of their size are one.
_NOISES = 100  # How far beside a solution its slope is taken again, in roundings of it.
_CELLS = 64  # Of the way from the start to a solution, in each of which a change of sign is looked for.


def further_starts(problem: Problem, start: np.ndarray) -> np.ndarray:
    """The start times every half decade, with either sign; 0; and each unknown scattered by a fixed seed."""
    base = np.where(start == 0, problem.typical, start)
    factors = 10 ** np.linspace(-DECADES, DECADES, 4 * DECADES + 1)
    generator = np.random.default_rng(0)
    scatters = np.repeat(_SCATTERS, _STARTS_A_SCATTER)
    scattered = base * 10 ** (scatters * generator.standard_normal((len(start), len(scatters))))
    signs = generator.choice((-1, 1), scattered.shape)
    return np.hstack([base * factors, scattered, 0 * base, -base * factors, signs * scattered])


def further_roots(problem: Problem, start: np.ndarray) -> list[np.ndarray]:
    """The solutions that the further starts lead to, each once, the nearest to the start first.

    Nearness goes by ratio, so that a solution with the sign of the start comes before one without.
    """
    with np.errstate(all="ignore"):
        roots = newton(problem, further_starts(problem, start))
    roots = roots[:, np.isfinite(roots).all(axis=0)]
    least = _SAME * problem.typical
    distances = np.abs(np.arcsinh(roots / least) - np.arcsinh(start / least)).sum(axis=0)
    _, firsts = np.unique(np.round(distances / _SAME), return_index=True)
    return [roots[:, [index]] for index in firsts]


def _first_on_the_way(problem: Problem, start: np.ndarray, root: np.ndarray) -> np.ndarray:
    """For one unknown. A long step may have passed over another solution, where the residual changes its sign."""
    first, last = float(start[0, 0]), float(root[0, 0])
    low, high = sorted((first, last))
    towards_zero = first * 10 ** -np.linspace(0, DECADES, 4 * DECADES + 1)
    grid = np.r_[np.linspace(first, last, _CELLS, endpoint=False), towards_zero]
    grid = np.unique(grid[(low <= grid) & (grid <= high) & (grid != last)])
    if len(grid) < 2:
        return root
    residuals = problem.residuals(grid[None])[0]
    (cells,) = np.nonzero(residuals[:-1] * residuals[1:] <= 0)
    if not cells.size:
        return root
    found = np.r_[last, newton(problem, np.r_[grid[cells], grid[cells + 1]][None])[0]]
    found = found[(low <= found) & (found <= high)]
    return found[np.abs(found - first).argmin()].reshape(1, 1)


def find_root(problem: Problem, start: np.ndarray) -> np.ndarray | None:
    """The solution that Newton's method reaches from the start, a column, or else the nearest from further starts."""
    with np.errstate(all="ignore"):
        root = newton(problem, start)
        if not np.isfinite(root).all():
            return next(iter(further_roots(problem, start)), None)
        return _first_on_the_way(problem, start, root) if len(start) == 1 else root


def is_multiple(problem: Problem, root: np.ndarray) -> bool:
    """Whether the slope is 0 within the rounding of a solution, as in (x − 1)² = 0: it halves or doubles there."""
    with np.errstate(all="ignore"):
        _, noise, jacobian = problem.slope(root)
        inverse = inverted(jacobian)
        move = _NOISES * times(np.abs(inverse), noise)
        beside = problem.slope(root + move * np.array([-1, 1])).jacobian
        ratios = np.linalg.det(np.nan_to_num(inverse @ beside))
    return bool(np.isfinite(inverse).all() and np.isfinite(beside).all() and np.all((ratios < 1 / 2) | (ratios > 2)))
