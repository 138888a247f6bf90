"""Models of one tower: structures, identification, comparison and tracking."""
