"""Loads from a response that is fitted to its conditions."""
