"""Asset-only allocation, allocation grids and efficient sets."""
