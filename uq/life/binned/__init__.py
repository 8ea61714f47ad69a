"""Loads from rows of simulations or records, sorted into bins of state and wind."""
