"""A guard against proofs that VeriPB 3.0.2 accepts only because its integers wrap around.

The checker computes in 64 or 128 bits while a constraint's numbers fit, but overlooks some ways
of leaving that range. `rup 2 x1 >= -9223372036854775807; pol -1 x1 w;` gives it a contradiction.

`bounds` follows the proof with a cheap upper bound on the numbers of each constraint. For nearly
all proofs that rules out a wrap. The others are computed exactly by `exact`, in a second pass.
"""
