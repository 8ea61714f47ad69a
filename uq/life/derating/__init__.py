"""Derating, applied to any turbine's year and to any kind of response."""
