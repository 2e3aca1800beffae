"""Models, instances, points, and what a certificate claims. All of this folder is trusted."""
