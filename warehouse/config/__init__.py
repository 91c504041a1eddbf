"""`lgd.yml`: its keys, and reading it."""
