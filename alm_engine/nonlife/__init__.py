"""The non-life fund projection, its efficient frontier and the business plan."""
