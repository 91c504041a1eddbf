"""Names that earlier releases had. See models_py/_released."""
