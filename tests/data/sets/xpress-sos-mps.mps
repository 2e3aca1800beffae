* FICO Xpress v9.9.1, Community, written 0:11:53, Dec 25, 2026
* Written from user model (presolvestate=0x21)
NAME          sos
OBJSENSE  MAXIMIZE
ROWS
 N  gain    
 E  mix     
 L  load    
COLUMNS
    low       gain      4
    low       mix       1
    high      gain      5
    high      mix       1
    high      load      20
    mid       mix       1
    mid       load      10
    top       gain      9
    top       mix       1
    top       load      40
    road      gain      2
    road      load      2
    rail      gain      3
    rail      load      4
SETS
 S2 curve   
    curve     low       1
    curve     mid       10
    curve     high      20
    curve     top       40
 S1 mode    
    mode      road      1
    mode      rail      2
RHS
    RHS00001  mix       1
    RHS00001  load      14
BOUNDS
 UP BND00001  road      2
 UP BND00001  rail      1.5
ENDATA
