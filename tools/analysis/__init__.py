"""What each step of a proof needs: the one analysis behind `graph`, `explain`, `stats`, `trim`."""
