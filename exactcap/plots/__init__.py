"""Pictures. Internal: use the `plot` methods and `--plot`. Floats here only place ink."""
