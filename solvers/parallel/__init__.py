"""One search over many worker processes."""
