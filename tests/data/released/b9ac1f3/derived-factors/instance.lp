Maximize
 gain: 2 n + 3 x + [ 8 x * y ] / 2
Minimize
 effort: n + 2 x + 2 y
Subject To
 size: n + [ -3 x * y ] <= 2
 one: 2 x <= 3
 other: y - x <= 0
Generals
 n x y
End
