"""Equations: their tokens and parser, a flat instruction list, and its values and derivatives."""
