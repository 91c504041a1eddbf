"""`lgd report`: one HTML file, for a risk committee or a validator."""
