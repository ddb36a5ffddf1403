"""The yearly projection of the life company: its state, its inputs and the compiled kernel."""
