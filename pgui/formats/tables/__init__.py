"""The one reader of tables: from a text file or a workbook to named columns and ports."""
