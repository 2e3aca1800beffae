\ From which mills, and by road or rail, should 100 tonnes of flour come?
Minimize
 euros: 400 north + 250 south + 300 siding + 11 road_n + 14 road_s + 17 rail_n
 co2: 7 road_n + 4.5 road_s + 1.5 rail_n
Subject To
 demand: road_n + road_s + rail_n >= 100
 north_mill: road_n + rail_n - 120 north <= 0
 south_mill: road_s - 70 south <= 0
 wagons: 1.3 rail_n - 90 siding <= 0
Binaries
 north south siding
End
