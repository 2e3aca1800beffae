* FICO Xpress v9.9.1, Community, written 0:13:23, Dec 25, 2026
* Written from user model (presolvestate=0x480061)
NAME          semi
ROWS
 N  cost    
 G  demand  
 L  crew    
COLUMNS
    kiln      cost      3
    kiln      demand    1
    kiln      crew      1
    plant     cost      2
    plant     demand    1
    trucks    cost      3.25
    trucks    demand    1
    trucks    crew      1
    spot      cost      5
    spot      demand    1
RHS
    RHS_V     demand    3.5
    RHS_V     crew      6
BOUNDS
 SC BOUND     kiln      5
 LO BOUND     kiln      4.5
 SC BOUND     plant     1e+20
 LO BOUND     plant     8
 SI BOUND     trucks    9
 LO BOUND     trucks    2
 UP BOUND     spot      10
ENDATA
