"""Only the random numbers of the mass calibration: two normal and three uniform a trial, on every core."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

BLOCK = 1 << 16
THREADS = os.cpu_count() or 1


def draw(thread: int) -> None:
    generator, buffer = np.random.Generator(np.random.SFC64(thread)), np.empty(BLOCK)
    for _ in range(int(float(sys.argv[1])) // BLOCK // THREADS):
        for fill in (generator.standard_normal,) * 2 + (generator.random,) * 3:
            fill(out=buffer)


with ThreadPoolExecutor(THREADS) as pool:
    list(pool.map(draw, range(THREADS)))
