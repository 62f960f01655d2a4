"""`ucalc schema`."""

import json

from ucalc.cli.streams import write


def run() -> int:
    """Print the JSON Schema of a budget, for editors.

    \b
    Example:
      ucalc schema > ucalc.schema.json
    """
    from ucalc.methods.registry import ALIASES, METHODS
    from ucalc.schema.json_schema import budget_schema

    options = {name: method.options for name, method in METHODS.items()}
    write(json.dumps(budget_schema(options, ALIASES), indent=2) + "\n")
    return 0
