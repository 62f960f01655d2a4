"""What is said of a model's implicit equations and reference functions."""

from collections.abc import Sequence

from ucalc.references.catalogue import ReferenceFunction
from ucalc.report.wording.names import written_values
from ucalc.report.wording.phrases import figure, joined, phrase, symbol

OWN_UNCERTAINTY = "A formula's own uncertainty is in the result only where the budget has a row for it."


def solved_text(equations: int, starts: Sequence[tuple[str, str]]) -> str:
    these = "This equation is" if equations == 1 else "These equations are"
    names, values = [symbol(name) for name, _ in starts], [written_values(value) for _, value in starts]
    return phrase("{} solved for {}, starting from {}.", these, joined(", ", names), joined(", ", values))


def range_text(function: ReferenceFunction) -> str:
    ranges = (phrase("{} from {}", symbol(each.name), figure(str(each).replace("-", "−"))) for each in function.domains)
    return joined(", ", ranges)


def gives_text(function: ReferenceFunction) -> str:
    return phrase("{}, for {}", function.gives, range_text(function))


def origin_text(function: ReferenceFunction) -> str:
    return f"{function.source}. Its own uncertainty: {function.uncertainty}"


def reference_texts(functions: Sequence[ReferenceFunction]) -> list[str]:
    """One for each source."""
    names: dict[tuple[str, str], list[str]] = {}
    for each in functions:
        names.setdefault((each.source, each.uncertainty), []).append(each.name)
    return [
        f"{', '.join(own)}: {source}. The formula's own uncertainty, which is never added by itself: {uncertainty}."
        for (source, uncertainty), own in names.items()
    ]
