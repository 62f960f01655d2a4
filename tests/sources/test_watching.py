import os
import threading
import time
from pathlib import Path

from ucalc.sources.watching import Watcher


def test_a_save_during_the_run_is_not_missed(write):
    write("b.yaml", "one")
    watcher = Watcher([Path("b.yaml")])
    write("b.yaml", "another")
    assert watcher.wait([Path("b.yaml")]) == [Path("b.yaml")]


def test_nor_is_that_of_a_file_which_the_run_read_for_the_first_time(write):
    for name in ("b.yaml", "old.csv", "new.csv"):
        write(name, "1")
    os.utime("old.csv", (1, 1))
    watcher = Watcher([Path("b.yaml")])
    os.utime("new.csv", ns=(0, time.time_ns()))
    assert watcher.wait(map(Path, ("b.yaml", "old.csv", "new.csv"))) == [Path("new.csv")]


def test_a_log_that_keeps_growing_is_read_all_the_same(write):
    write("log.csv", "1\n")
    watcher, stop = Watcher([Path("log.csv")]), threading.Event()

    def log():
        with Path("log.csv").open("a", buffering=1) as file:
            while not stop.wait(0.005):
                file.write("1\n")

    logger = threading.Thread(target=log)
    logger.start()
    try:
        assert watcher.wait([]) == [Path("log.csv")]
    finally:
        stop.set()
        logger.join()
