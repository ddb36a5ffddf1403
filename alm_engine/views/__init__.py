"""What each result says, for pages, the terminal and reports to render."""
