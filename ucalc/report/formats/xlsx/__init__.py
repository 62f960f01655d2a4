"""The workbook format."""
