"""Writes workbooks: a module a sheet, one theme."""
