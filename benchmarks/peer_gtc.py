"""The same jobs in GTC: `h1`, or a number of inputs for the sum of products."""

import math
import sys

from GTC import reporting, type_b, ureal

if sys.argv[1] == "h1":
    l_s = ureal(50_000_623, 25, 18)
    d = ureal(215, 5.8, 24) + ureal(0, 3.9, 5) + ureal(0, 6.7, 8)
    theta = ureal(-0.1, 0.2) + ureal(0, type_b.arcsine(0.5))
    alpha_s = ureal(11.5e-6, type_b.uniform(2e-6))
    y = l_s + d - l_s * (ureal(0, type_b.uniform(1e-6), 50) * theta + alpha_s * ureal(0, type_b.uniform(0.05), 2))
    print(y.x, y.u, reporting.k_factor(math.floor(y.df), 99))
else:
    inputs = [ureal(1 + index % 7, 0.01, label=f"a{index}") for index in range(int(sys.argv[1]))]
    y = sum(first * second for first, second in zip(inputs[::2], inputs[1::2], strict=True))
    print(y.x, y.u)
for line in reporting.budget(y, trim=0):
    print(line.label, line.u)
