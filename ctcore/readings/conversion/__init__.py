"""From numbers as written to readings in the table's units."""
