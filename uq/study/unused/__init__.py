"""Finds the keys that the user gave and that have no effect.

A section names its own in its `unused.py`. The files here name those whose use depends on later sections,
which a section itself may not import.
"""
