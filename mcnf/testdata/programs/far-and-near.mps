NAME T FREE
ROWS
 N obj
 L r0
 L r1
 G r2
 E r3
 E r4
 G r5
 G r6
COLUMNS
 x0 obj -2
 x0 r1 7
 x0 r2 7
 x0 r3 -2
 x0 r4 1
 x1 obj 1
 x1 r0 7
 x1 r1 2
 x1 r3 3
 x1 r4 1
 x1 r5 1
 x1 r6 -5
 x2 obj 2
 x2 r0 3
 x2 r6 7
 x3 obj -1
 x3 r1 -5
 x3 r5 1
 x3 r6 -5
 x4 obj 5
 x4 r0 2
 x4 r2 1
 x4 r3 2
 x4 r4 7
 x5 obj 0
 x5 r1 -5
 x5 r6 1
RHS
 b r0 62
 b r1 28
 b r2 35
 b r3 16
 b r4 39
 b r5 6
 b r6 1
BOUNDS
 UP b x0 1e+18
 UP b x1 100000000.0
 UP b x2 1000000000000.0
 UP b x3 1e+18
 UP b x4 1e+16
 UP b x5 1e+18
ENDATA
