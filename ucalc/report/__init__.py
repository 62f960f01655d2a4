"""Results as text: rounding, one description of every table, and one module a format. Nothing is computed here."""
