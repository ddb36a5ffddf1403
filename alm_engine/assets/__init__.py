"""Holdings, bonds and book accounting, shared by the non-life and life projections."""
