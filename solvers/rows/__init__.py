"""What the engines' compiled loops share: arrays, a sparse matrix, the trail and propagation."""
