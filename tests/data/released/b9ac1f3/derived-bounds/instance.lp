Minimize
 euros: 49.9 vans + 89.5 lorries - 3 drift
 co2: 1.2 vans + 7.5 lorries + 2 drift
Subject To
 pallets: 2 vans + 5 lorries >= 11
 first: 2 vans - lorries <= 12
 second: 2 lorries - vans <= 6
 slip: -2 <= drift - lorries <= 1
Bounds
 drift free
Generals
 vans lorries drift
End
