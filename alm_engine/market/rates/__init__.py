"""Interest-rate models and their closed-form prices."""
