"""A workbook held against another: the one that was sent, or a rebuild."""
