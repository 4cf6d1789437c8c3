"""Trajectories drawn around the stored projections, and their quantiles."""
