"""The workspace: plants, their readings and their documents in SQLite."""
