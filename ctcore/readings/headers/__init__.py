"""What a header says: its quantity, its unit and its tower."""
