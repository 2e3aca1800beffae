\ SCIP STATISTICS
\   Problem name     : sos.lp
\   Variables        : 6 (0 binary, 0 integer, 0 implicit integer, 6 continuous)
\   Constraints      : 4
Maximize
 Obj: +4 low +5 high +9 top +2 road +3 rail
Subject to
 mix: +1 low +1 mid +1 high +1 top = +1
 load: +10 mid +20 high +40 top +2 road +4 rail <= +14
Bounds
 0 <= road <= 2
 0 <= rail <= 1.5
SOS
 mode: S1:: road:1 rail:2
 curve: S2:: low:1 mid:10 high:20 top:40
End
