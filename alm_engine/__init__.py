"""Asset-liability management for European insurers."""

__version__ = "0.1.0"
