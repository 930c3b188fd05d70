import threading

import pytest

import dwoa
from dwoa.ui.work_queue import Task, WorkQueue, time_cap

PATIENCE = 120


def hold(queue):
    """A task that has started, and keeps its place until it is stopped."""
    started = threading.Event()
    task = Task(lambda task: (started.set(), task.stop.wait()))
    queue.submit(task)
    assert started.wait(PATIENCE)
    return task


def finish(queue, work):
    task = Task(work)
    queue.submit(task)
    assert task.done.wait(PATIENCE)
    return task


def test_tasks_wait_for_a_worker_and_start_in_turn():
    queue, order = WorkQueue(2, 10), []
    first, second = hold(queue), hold(queue)
    waiting = [Task(lambda _, number=number: order.append(number)) for number in range(8)]
    for task in waiting:
        queue.submit(task)
    assert [queue.place(task) for task in [first, *waiting]] == [None, *range(1, 9)]

    queue.stop(waiting[2])
    assert waiting[2].done.is_set()
    assert queue.place(waiting[3]) == 3

    queue.stop(first)
    assert waiting[-1].done.wait(PATIENCE)
    assert order == [0, 1, 3, 4, 5, 6, 7]
    queue.stop(second)


def test_a_full_line_turns_a_task_away_with_a_reason():
    queue = WorkQueue(1, 1)
    running = hold(queue)
    queue.submit(Task(lambda _: None))
    assert "busy" in finish(queue, lambda _: None).error
    queue.stop(running)


def test_a_task_alone_gets_every_core_and_a_second_one_its_share():
    queue = WorkQueue(4, 10)
    tasks = hold(queue), hold(queue)
    assert [task.threads for task in tasks] == [4, 2]
    for task in tasks:
        queue.stop(task)


def test_the_time_cap_ends_a_run_with_its_best_order(monkeypatch):
    monkeypatch.setenv("DWOA_TIME_CAP", "0.2")
    instance = dwoa.benchmark("ta001")
    task = finish(WorkQueue(1, 1), lambda t: t.solve(instance, "dwoa", iterations=10**12))
    assert task.capped
    assert task.value.makespan == dwoa.evaluate(instance, task.value.sequence).makespan


@pytest.mark.parametrize("setting", ["soon", "0", "-1", "nan"])
def test_a_senseless_cap_does_not_lift_the_cap(setting, monkeypatch):
    monkeypatch.setenv("DWOA_TIME_CAP", setting)
    assert time_cap() == 300


def test_a_failure_is_told_without_its_insides_and_the_line_moves_on():
    queue = WorkQueue(1, 5)
    assert "negative" in finish(queue, lambda _: dwoa.Instance([[-1]])).error
    assert "division" not in finish(queue, lambda _: 1 / 0).error
    assert finish(queue, lambda _: 7).value == 7
