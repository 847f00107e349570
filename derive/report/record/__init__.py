"""The one account of a paper's results, from which every document is set."""
