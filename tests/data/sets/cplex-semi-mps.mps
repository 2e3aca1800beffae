* ENCODING=ISO-8859-1
NAME          semic.lp
ROWS
 N  cost    
 G  demand  
 L  crew    
COLUMNS
    kiln      cost                            3
    kiln      demand                          1
    kiln      crew                            1
    plant     cost                            2
    plant     demand                          1
    trucks    cost                         3.25
    trucks    demand                          1
    trucks    crew                            1
    spot      cost                            5
    spot      demand                          1
RHS
    rhs       demand                        3.5
    rhs       crew                            6
BOUNDS
 SC bnd       kiln                            5
 LO bnd       kiln                          4.5
 SC bnd       plant                       1e+20
 LO bnd       plant                           8
 SC bnd       trucks                          9
 LO bnd       trucks                          2
 UP bnd       spot                           10
ENDATA
