"""The Study document, its file format, the examples and the store."""
