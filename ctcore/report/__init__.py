"""The management report, as HTML and as an Excel workbook."""
