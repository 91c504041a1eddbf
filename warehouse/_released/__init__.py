"""Names that earlier releases had. models_py/_released/__init__.py explains the files."""
