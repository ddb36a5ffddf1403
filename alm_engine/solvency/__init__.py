"""The Solvency II standard formula; each rule set is a data file."""
