"""How small a difference in floating point is taken for none, and why. They are relative."""

#: A few units in the last place: no iteration can do better.
LAST_DIGITS = 1e-15
#: Rounding in one step of a short formula: some twenty units in the last place.
STEP_ROUNDING = 4e-15
#: A log growth rate nearer to 0 than this could be rounding, so no region rests on it.
MARGIN = 1e-13
#: Two sizes this close are one point, computed by two routes.
SAME_POINT = 1e-12
#: Rounding in a formula that loses a few digits, or over several steps.
ORBIT_ROUNDING = 1e-11
#: A rise or a fall smaller than this is none: it allows for a formula that loses six digits.
LEVEL = 1e-9
#: Rounding blurs a double root, and limits a finite difference, to about its square root.
HALF_THE_DIGITS = 1e-7
#: A step this far from a point is clear of its rounding, yet shows nothing but its neighbourhood.
NEARBY = 1e-6
#: Rounding blurs a triple root, as where branches cross, to about its cube root.
A_THIRD_OF_THE_DIGITS = 1e-5
#: A size that a reader has copied from a printed result has four digits.
AS_PRINTED = 1e-4
#: Near a fold, a size moves as the square root of the parameter: by this much for NEARBY.
NEAR_A_FOLD = 1e-3
#: Not relative: the least size above 0, at which a slope is the one from the right of 0.
LEAST_FLOAT = 5e-324
