"""Lines of business: frequency, severity, triangles and reinsurance."""
