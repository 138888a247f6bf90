"""From a result to a Plotly figure, shared by pages and reports."""
