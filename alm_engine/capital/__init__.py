"""Capital allocation, risk appetite and optimisers."""
