\* plan *\
Maximize
OBJ: 5 high + 4 low + 3 rail + 2 road + 9 top
Subject To
_C1: high + low + mid + top = 1
_C2: 20 high + 10 mid + 4 rail + 2 road + 40 top <= 14
Bounds
 rail <= 1.5
 road <= 2
SOS
S1:: 
 road: 1
 rail: 2
S2:: 
 high: 20
 low: 1
 top: 40
 mid: 10
End
