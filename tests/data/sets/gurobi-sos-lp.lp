\ Model gain
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  4 low + 5 high + 9 top + 2 road + 3 rail
Subject To
 mix: low + high + mid + top = 1
 load: 20 high + 10 mid + 40 top + 2 road + 4 rail <= 14
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 road <= 2
 rail <= 1.5
SOS
 s0:  S2 :: top:40 high:20 mid:10 low:1
 s1:  S1 :: road:1 rail:2
End
