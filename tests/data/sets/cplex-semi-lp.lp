\ENCODING=ISO-8859-1
\Problem name: semi.lp

Minimize
 cost: 3 kiln + 2 plant + 3.25 trucks + 5 spot
Subject To
 demand: kiln + plant + trucks + spot >= 3.5
 crew:   kiln + trucks <= 6
Bounds
 4.5 <= kiln <= 5
      plant >= 8
 2 <= trucks <= 9
 0 <= spot <= 10
Generals
 trucks 
Semi-Continuous
 kiln  plant  trucks 
End
