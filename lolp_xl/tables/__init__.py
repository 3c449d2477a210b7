"""Cells and files in, engine objects out."""
