\ENCODING=ISO-8859-1
\Problem name: sos.lp

Maximize
 gain: 4 low + 5 high + 9 top + 2 road + 3 rail
Subject To
 mix:  low + high + mid + top  = 1
 load: 20 high + 10 mid + 40 top + 2 road + 4 rail <= 14
Bounds
 0 <= road <= 2
 0 <= rail <= 1.5
SOS
 curve: S2 ::  low : 1  mid : 10  high : 20  top : 40
 mode:  S1 ::  road : 1  rail : 2
End
