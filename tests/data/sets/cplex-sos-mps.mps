* ENCODING=ISO-8859-1
NAME          sos.lp
ROWS
 N  gain    
 E  mix     
 L  load    
COLUMNS
    low       gain                           -4
    low       mix                             1
    high      gain                           -5
    high      mix                             1
    high      load                           20
    mid       mix                             1
    mid       load                           10
    top       gain                           -9
    top       mix                             1
    top       load                           40
    road      gain                           -2
    road      load                            2
    rail      gain                           -3
    rail      load                            4
RHS
    rhs       mix                             1
    rhs       load                           14
BOUNDS
 UP bnd       road                            2
 UP bnd       rail                          1.5
SOS
 S2 curve
    low                             1
    mid                            10
    high                           20
    top                            40
 S1 mode
    road                            1
    rail                            2
ENDATA
