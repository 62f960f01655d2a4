"""The `unit-convention` checks of equations: conversions that are made twice, or not at all."""
