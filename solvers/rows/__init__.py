"""What the engines' compiled loops share: arrays, a sparse matrix, a trail, propagation, VSIDS."""
