"""What every layer shares: the declarations, dates and names, processes and progress."""
