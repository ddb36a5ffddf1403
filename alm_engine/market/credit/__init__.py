"""Credit spread models and their closed-form prices."""
