import os

import pytest

from ucalc.evaluation.workers import FORKS, in_processes

pytestmark = pytest.mark.skipif(not FORKS, reason="the tasks here cannot be pickled")


def test_answers_come_in_order_from_other_processes():
    answers = list(in_processes(lambda item: (item * item, os.getpid()), range(100), 2))
    assert [square for square, _ in answers] == [item * item for item in range(100)]
    assert os.getpid() not in {process for _, process in answers}


def test_the_work_of_a_dead_worker_is_done_here():
    parent = os.getpid()

    def task(item):
        if item == 40 and os.getpid() != parent:
            os._exit(1)
        return item

    assert list(in_processes(task, range(100), 2)) == list(range(100))
