"""`lgd explain`: one loan, from its rows to its provision and RWA."""
