* Three nodes and two commodities.
NAME          TINY
ROWS
 N  COST
 E  A1
 E  A2
 E  B2
 L  CAP12
 L  CAP23
COLUMNS
    A12       COST               1.5   A1                  1.
    A12       A2                 -1.   CAP12               1.
    A23       COST                1.   A2                  1.
    A23       CAP23               1.
    A13       COST                6.   A1                  1.
    B23       COST                1.   B2                  1.
    B23       CAP23               1.
RHS
    RHS       A1                  7.   B2                  5.
    RHS       CAP12               4.   CAP23              10.
BOUNDS
 UP BND       A13                10.
ENDATA
