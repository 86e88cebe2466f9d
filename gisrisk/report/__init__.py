"""The calculation report: `compose` makes a document from the findings; `word` and `html` write it."""
