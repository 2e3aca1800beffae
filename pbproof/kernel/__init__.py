"""The checker on which "verified" rests. It imports only the model and the standard library.

Read it in this order: `limits`, `constraints`, `database`, `tokens`, `rules`, `verdict`; and
for continuous and unbounded variables, `mixed` and `mixed_verdict`.

Constraints hold Python's integers. Compiled, a sum is taken in 64 bits where a bound shows that it
fits, and Cython checks each C operation besides: an overflow would raise, and never wrap around.
"""
