"""Drafts the life extension of a whole farm."""
