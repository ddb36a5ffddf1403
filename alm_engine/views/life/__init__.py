"""What each result of the life company says."""
