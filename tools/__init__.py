"""Tools that read proofs."""
