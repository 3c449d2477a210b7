"""Compares a hand calculation with the engine and names the cause of each difference."""
