\* Source Pyomo model name=plan *\

max 
gain:
+4 x(low)
+5 x(high)
+9 x(top)
+2 x(road)
+3 x(rail)

s.t.

c_e_mix_:
+1 x(low)
+1 x(mid)
+1 x(high)
+1 x(top)
= 1

c_u_weight_:
+10 x(mid)
+20 x(high)
+40 x(top)
+2 x(road)
+4 x(rail)
<= 14

bounds
   0 <= x(low) <= +inf
   0 <= x(mid) <= +inf
   0 <= x(high) <= +inf
   0 <= x(top) <= +inf
   0 <= x(road) <= 2
   0 <= x(rail) <= 1.5
SOS

curve: S2::
  x(high):20
  x(low):1
  x(top):40
  x(mid):10

mode: S1::
  x(road):1
  x(rail):2

end
