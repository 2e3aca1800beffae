\Written from user model (presolvestate=0x480061)
\Problem name: sos                                                              
\FICO Xpress v9.9.1, Community, written 0:11:53, Dec 25, 2026

Maximize
gain: 4 low + 5 high + 9 top + 2 road + 3 rail

Subject To
mix: low + high + mid + top = 1 
load: 20 high + 10 mid + 40 top + 2 road + 4 rail <= 14 

\Special Ordered Sets
curve: low + 10 mid + 20 high + 40 top = S2
mode: road + 2 rail = S1

Bounds
road <= 2 
rail <= 1.5 

End
