"""Statistical tests of a scenario set against what theory expects of it."""
