"""Sets each edition beside today's projection, and says why they differ."""
