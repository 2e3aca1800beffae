\ Which vehicles should carry today's 26 pallets?
Minimize
 euros: 210 lorries + 95.50 vans + 128 electric + 60 charger
 co2: 64 lorries + 18 vans + 4 electric
Subject To
 pallets: 8 lorries + 3 vans + 3 electric >= 26
 drivers: lorries + vans + electric <= 8
 charging: electric - 4 charger <= 0
Generals
 lorries vans electric
Binaries
 charger
End
