"""From bytes to tables of text cells with their headers."""
