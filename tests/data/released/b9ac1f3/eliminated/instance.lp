Minimize
 wages: pay
 hours: longest
Subject To
 total: pay - 120.5 cooks - 80 helpers - 15 late = 0
 meals: 3 cooks + helpers + late >= 7
 room: cooks + helpers + spare = 5
 kitchen: longest + 1.5 cooks >= 10
 hall: longest + 2 helpers + late >= 9
 noise: loudest - cooks >= 0
 din: loudest - 2 late >= 0
 quiet: loudest + helpers <= 6
Bounds
 rate = 0.2
Generals
 cooks helpers
Binaries
 late
End
