"""The body of the model `runs`: tables become the engine's problems, and its results become rows."""
