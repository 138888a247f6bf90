"""Operating indicators, the effects of a reconstruction and its cash flow."""
