"""From CSV, text and workbooks to columns of numbers, labels and dates, each cell with its place."""
