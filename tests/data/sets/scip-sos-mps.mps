* SCIP STATISTICS
*   Problem name     : sos.lp
*   Variables        : 6 (0 binary, 0 integer, 0 implicit integer, 6 continuous)
*   Constraints      : 4
NAME          sos.lp
OBJSENSE
  MAX
ROWS
 N  Obj 
 E  mix 
 L  load 
COLUMNS
    low       Obj                              4  mix                              1 
    high      mix                              1  Obj                              5 
    high      load                            20 
    mid       Obj                              0  load                            10 
    mid       mix                              1 
    top       mix                              1  Obj                              9 
    top       load                            40 
    road      Obj                              2  load                             2 
    rail      Obj                              3  load                             4 
RHS
    RHS       mix                              1  load                            14 
BOUNDS
 PL Bound     low                                
 PL Bound     high                               
 PL Bound     mid                                
 PL Bound     top                                
 UP Bound     road                             2 
 UP Bound     rail                           1.5 
SOS
 S1 mode 
    road                             1
    rail                             2
 S2 curve 
    low                              1
    mid                             10
    high                            20
    top                             40
ENDATA