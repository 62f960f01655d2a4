"""The JCGM 101 mass calibration in MetroloPy, with as many trials as the argument says."""

import sys

import metrolopy as uc

m_r, dm_r = uc.gummy(100_000, 0.05), uc.gummy(1.234, 0.02)
air, weight, reference = (
    uc.gummy(uc.UniformDist(center=c, half_width=a)) for c, a in ((1.2, 0.1), (8000, 1000), (8000, 50))
)
dm = (m_r + dm_r) * (1 + (air - 1.2) * (1 / weight - 1 / reference)) - 100_000
dm.sim(int(float(sys.argv[1])))
dm.p = 0.95
print(dm.xsim, dm.usim, dm.cisim)
