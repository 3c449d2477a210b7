"""The template's sheets. Each module has an ORDER, which places its tabs, and `write(book: Template)`.

A module may also list in OPTIONS the options that it offers itself, so that the start sheet leaves them out.
"""
