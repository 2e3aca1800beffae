\Written from user model (presolvestate=0x480061)
\Problem name: semi                                                             
\FICO Xpress v9.9.1, Community, written 0:13:23, Dec 25, 2026

Minimize
cost: 3 kiln + 2 plant + 3.25 trucks + 5 spot

Subject To
demand: kiln + plant + trucks + spot >= 3.5 
crew: kiln + trucks <= 6 

Bounds
kiln <= 5 
trucks <= 9 
spot <= 10 

Semi Continuous
kiln > 4.5 
plant > 8 

Semi Integers
trucks > 2 

End
