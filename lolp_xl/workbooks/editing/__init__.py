"""Changes a saved workbook in its XML, for the audit's copies and for what a rewritten workbook keeps."""
