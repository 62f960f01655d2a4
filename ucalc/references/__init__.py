"""The reference functions: published formulas, kept as data under `formulas`, each with its source and range."""
