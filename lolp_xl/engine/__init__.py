"""The mathematics, on numpy arrays and frozen dataclasses. It knows no cell, file or language."""
