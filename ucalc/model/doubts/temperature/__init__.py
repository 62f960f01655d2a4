"""The `temperature-scale` checks."""
