"""What the user brings: the input tables, the readers of their files, and the checks of a study."""
