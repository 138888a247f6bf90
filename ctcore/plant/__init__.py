"""A stored plant's analyses under its stored choices, shared by pages and reports."""
