"""Puts the worksheet functions into Excel and LibreOffice Calc."""
