"""What history says about methods: the weights of `auto`, and the ranges of every projection."""
