"""Cooling Tower Workbench."""
