"""`ucalc schema`."""

import json

from ucalc.cli.streams import write


def run() -> int:
    """Print the JSON Schema of a budget, for editors.

    \b
    Example:
      ucalc schema > ucalc.schema.json
    """
    from ucalc.methods.registry import METHODS
    from ucalc.schema.json_schema import budget_schema

    write(json.dumps(budget_schema({name: method.options for name, method in METHODS.items()}), indent=2) + "\n")
    return 0
