"""The studies behind a rebuild: fill, factors, dry section and water."""
