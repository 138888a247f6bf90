"""From a plant's files to the readings table, and its screening."""
