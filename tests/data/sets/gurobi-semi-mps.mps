NAME cost
ROWS
 N  OBJ
 G  demand  
 L  crew    
COLUMNS
    kiln      OBJ       3
    kiln      demand    1
    kiln      crew      1
    plant     OBJ       2
    plant     demand    1
    trucks    OBJ       3.25
    trucks    demand    1
    trucks    crew      1
    spot      OBJ       5
    spot      demand    1
RHS
    RHS1      demand    3.5
    RHS1      crew      6
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      kiln      4.5
 SC BND1      kiln      5
 LO BND1      plant     8
 SC BND1      plant     1e+30
 LO BND1      trucks    2
 SC BND1      trucks    9
 UP BND1      spot      10
ENDATA
