"""Branch and bound on integer and continuous variables."""
