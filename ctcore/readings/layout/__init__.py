"""Which part each column of a table plays, and whose readings it holds."""
