"""The report's figures. Each is as wide as the page's text, so that its fonts print at their nominal size."""
