"""Measurement uncertainty budgets from YAML files.

The names in `__all__` are the whole public interface. Every module of this package is internal.
"""

from typing import TYPE_CHECKING, Any

from ucalc.version import VERSION

if TYPE_CHECKING:
    from ucalc.api import Budget, BudgetError, Diagnostic, Evaluation, Result, Row, evaluate, load

__version__ = VERSION
__all__ = ["Budget", "BudgetError", "Diagnostic", "Evaluation", "Result", "Row", "evaluate", "load"]


def __getattr__(name: str) -> Any:
    """Import the numerical libraries only on first use, so that `ucalc --help` answers at once."""
    if name not in __all__:
        raise AttributeError(f"module 'ucalc' has no attribute {name!r}")
    from ucalc import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return list(__all__)
