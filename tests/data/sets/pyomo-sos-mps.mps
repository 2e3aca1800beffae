* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME plan
OBJSENSE
 MAX
ROWS
 N  gain
 E  c_e_mix_
 L  c_u_weight_
COLUMNS
     x(high) gain 5
     x(high) c_e_mix_ 1
     x(high) c_u_weight_ 20
     x(low) gain 4
     x(low) c_e_mix_ 1
     x(mid) c_e_mix_ 1
     x(mid) c_u_weight_ 10
     x(rail) gain 3
     x(rail) c_u_weight_ 4
     x(road) gain 2
     x(road) c_u_weight_ 2
     x(top) gain 9
     x(top) c_e_mix_ 1
     x(top) c_u_weight_ 40
RHS
     RHS c_e_mix_ 1
     RHS c_u_weight_ 14
BOUNDS
 LO BOUND x(high) 0
 LO BOUND x(low) 0
 LO BOUND x(mid) 0
 LO BOUND x(rail) 0
 UP BOUND x(rail) 1.5
 LO BOUND x(road) 0
 UP BOUND x(road) 2
 LO BOUND x(top) 0
SOS
 S2 curve
    x(high) 20
    x(low) 1
    x(top) 40
    x(mid) 10
SOS
 S1 mode
    x(road) 1
    x(rail) 2
ENDATA
