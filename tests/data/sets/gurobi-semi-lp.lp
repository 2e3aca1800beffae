\ Model cost
\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  3 kiln + 2 plant + 3.25 trucks + 5 spot
Subject To
 demand: kiln + plant + trucks + spot >= 3.5
 crew: kiln + trucks <= 6
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 4.5 <= kiln <= 5
 plant >= 8
 2 <= trucks <= 9
 spot <= 10
Generals
 trucks
Semi-continuous
 kiln plant trucks
End
