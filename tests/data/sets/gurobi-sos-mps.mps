NAME gain
OBJSENSE MAX
ROWS
 N  OBJ
 E  mix     
 L  load    
COLUMNS
    low       OBJ       4
    low       mix       1
    high      OBJ       5
    high      mix       1
    high      load      20
    mid       mix       1
    mid       load      10
    top       OBJ       9
    top       mix       1
    top       load      40
    road      OBJ       2
    road      load      2
    rail      OBJ       3
    rail      load      4
RHS
    RHS1      mix       1
    RHS1      load      14
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      road      2
 UP BND1      rail      1.5
SOS
 S2 s0
    top          40
    high         20
    mid          10
    low          1
 S1 s1
    road         1
    rail         2
ENDATA
