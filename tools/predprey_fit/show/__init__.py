"""Show an analysis: as text, as JSON, as a figure or in a form."""
