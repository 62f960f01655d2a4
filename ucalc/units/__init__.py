"""The curated unit list, and the numbers, quantities and amounts that are written with it."""
