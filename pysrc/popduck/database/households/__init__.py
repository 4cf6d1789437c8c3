"""Households: headship from their counts, and the households of each projection."""
