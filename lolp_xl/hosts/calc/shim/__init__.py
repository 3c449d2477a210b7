"""The code that runs in LibreOffice's own Python, which has no numpy and may be as old as 3.9.

It is copied into the extension, so it imports only the standard library, UNO and its own modules.
"""
