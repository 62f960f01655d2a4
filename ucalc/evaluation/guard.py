"""Whatever goes wrong with a file becomes a message about that file."""

import errno
import os
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ucalc.diagnostics import BudgetError, error
from ucalc.evaluation.results import BudgetEvaluation, invalid_evaluation
from ucalc.text import Place

T = TypeVar("T")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


def guarded(file: str, work: Callable[[], T]) -> T:
    """Run some work on a file so that whatever goes wrong is a BudgetError."""
    try:
        with np.errstate(all="ignore"):
            return work()
    except BudgetError as fault:
        raise BudgetError(
            each if each.place else replace(each, place=Place(file)) for each in fault.diagnostics
        ) from None
    except (MemoryError, RecursionError):
        raise error("limit", "the budget needs more memory than there is", "make it smaller", Place(file)) from None
    except (OverflowError, np.linalg.LinAlgError):
        advice = "check the exponents and units of the inputs"
        message = "the budget's numbers are too large or too small to compute with"
        raise error("undefined", message, advice, Place(file)) from None
    except Exception as fault:
        if isinstance(fault, OSError) and (fault.errno in _NO_ROOM or "temporary directory" in str(fault)):
            advice = "make room in the folder for temporary files, or name another one in the variable TMPDIR"
            raise error("output", f"a temporary file cannot be written: {fault.strerror or fault}", advice) from None
        if os.environ.get("UCALC_DEBUG"):
            raise
        advice = "this is a fault of ucalc, not of the file: please report it, with the file"
        raise error("internal", f"ucalc failed ({type(fault).__name__}: {fault})", advice, Place(file)) from fault


def attempt(file: str, work: Callable[[], BudgetEvaluation], method: str | None = None) -> BudgetEvaluation:
    """The evaluation, or else an invalid one that says why."""
    try:
        return guarded(file, work)
    except BudgetError as fault:
        return invalid_evaluation(file, fault, method)
