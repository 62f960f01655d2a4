"""`ucalc methods`."""

import sys

from ucalc.cli.streams import screen_of, write


def run() -> int:
    """List the methods, one on each line.

    \b
    Example:
      ucalc methods
    """
    from ucalc.methods.registry import METHODS

    screen = screen_of(sys.stdout)
    write("".join(f"{name:16}{screen.text(method.summary)}\n" for name, method in METHODS.items()))
    return 0
