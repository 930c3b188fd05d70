"""Bytes as grids of cells: text in any encoding, or the sheets of a workbook."""
