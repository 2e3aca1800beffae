\ File written by HiGHS .lp file handler
min
 obj: +3 kiln +2 plant +3.25 trucks +5 spot 
st
 demand: +1 kiln +1 plant +1 trucks +1 spot >= +3.5
 crew: +1 kiln +1 trucks <= +6
bounds
 4.5 <= kiln <= 5
 8 <= plant
 2 <= trucks <= 9
 spot <= 10
bin
gen
 trucks
semi
 kiln
 plant
 trucks
end
