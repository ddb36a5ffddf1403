"""The Overview and Efficient frontier pages."""
