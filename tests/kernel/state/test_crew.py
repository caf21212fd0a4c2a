"""Tasks shared between the prover and the threads that help it."""

import threading

import pytest

from orsched.kernel.state.crew import Crew


def test_the_leader_alone_runs_the_task_that_has_had_the_least_effort():
    ran = []

    def task(name, efforts):
        for effort in efforts:
            ran.append(name)
            yield effort

    list(Crew().lead([task("slow", [5.0, 5.0]), task("quick", [2.0] * 4)]))
    assert ran == ["slow", "quick", "quick", "quick", "slow", "quick"]


def with_a_helper(crew, leading):
    next(leading)
    helper = threading.Thread(target=lambda: list(crew.help(60)))
    helper.start()
    try:
        list(leading)
    finally:
        helper.join()


def meeting(barrier, then=lambda: None):
    yield 1.0
    barrier.wait(30)  # passes only if another thread is in the other task
    then()


def test_two_threads_are_in_two_tasks_at_once():
    crew, barrier, ended = Crew(), threading.Barrier(2), []
    with_a_helper(
        crew, crew.lead([meeting(barrier, lambda: ended.append(threading.get_ident())) for _ in "ab"])
    )
    assert len(set(ended)) == 2
    assert not crew.is_wanted


def test_a_failure_on_the_helpers_thread_reaches_the_leader():
    def fail_if_helping():
        if threading.get_ident() != leader:
            raise ZeroDivisionError

    crew, barrier, leader = Crew(), threading.Barrier(2), threading.get_ident()
    with pytest.raises(ZeroDivisionError):
        with_a_helper(crew, crew.lead([meeting(barrier, fail_if_helping) for _ in "ab"]))
