"""`lgd inspect`: from files to a draft of lgd.yml."""
