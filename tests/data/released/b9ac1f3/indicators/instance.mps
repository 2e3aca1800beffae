NAME indicators
ROWS
 N cost
 N risk
 L shut
 G open
 G need
COLUMNS
 m 'MARKER' 'INTORG'
 depot cost 6.5 risk -2
 loads cost 1 risk -1
 loads shut 1 open 1
 loads need 1
 hire cost 3 risk -1
 hire need 2
 m 'MARKER' 'INTEND'
RHS
 rhs shut 1 open 3
 rhs need 2 risk -12
BOUNDS
 BV bnd depot
 UP bnd loads 5
 UP bnd hire 2
INDICATORS
 IF shut depot 0
 IF open depot 1
ENDATA
