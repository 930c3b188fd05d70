"""Answers are remembered for the next file with the same headings."""

import json

import pytest

from dwoa.ui.jobs.given_file import GivenFile

MONDAY = b"Job,Line,Qty,Mix,Oven 1,Oven 2\nA,1,2,5,0,9\nB,2,3,4,7,0\n"
TUESDAY = b"JOB,Line,Qty,Mix,Oven 1,Oven 2\nC,1,4,6,8,0\nD,1,2,3,0,2\n"


@pytest.fixture
def stored(data_folder):
    given = GivenFile(MONDAY, "monday.csv")
    for choice in ("detail", "information", True):
        given.answer(given.reading.questions[0], choice)
    assert given.reading.questions == []
    [path] = data_folder.glob("answers/*")
    return path


def test_the_next_file_needs_no_answer_until_they_are_forgotten(stored):
    given = GivenFile(TUESDAY, "tuesday.csv")
    instance = given.reading.result()
    assert (given.recalled, given.reading.questions) == (True, [])
    assert (instance.num_jobs, instance.alternatives) == (2, ((1, 2),))
    assert not GivenFile(TUESDAY.replace(b"Mix", b"Saw"), "other.csv").recalled

    given.undo_corrections()
    assert len(given.reading.questions) == 4
    assert not GivenFile(TUESDAY, "tuesday.csv").recalled


def test_version_1_opens(stored):
    answers = {"roles": [["Line", "ignore"]], "alternatives": [["Oven 1", "Oven 2"]]}
    stored.write_text(json.dumps({"format": "dwoa-answers", "version": 1, "answers": answers}))
    instance = GivenFile(TUESDAY, "tuesday.csv").reading.result()
    assert (instance.details, instance.alternatives) == ({}, ((1, 2),))


@pytest.mark.parametrize(
    "change", [{"version": 2}, {"answers": {"quantity": "heaps"}}, {"answers": 5}]
)
def test_what_is_damaged_or_from_a_later_version_is_asked_again(stored, change):
    stored.write_text(json.dumps(json.loads(stored.read_text()) | change))
    assert len(GivenFile(TUESDAY, "tuesday.csv").reading.questions) == 4


def test_a_file_without_times_joins_the_jobs_only_if_they_can_use_it():
    jobs = GivenFile(b"Job,Mix,Oven\nA,5,9\nB,4,7\n", "jobs.csv")
    orders = GivenFile(b"Order,Product,Due\n7,B,50\n8,B,90\n", "orders.csv")
    assert jobs.joined_with(orders).reading.result().job_names == ("7", "8")
    assert orders.joined_with(jobs).reading.result().job_names == ("7", "8")
    assert jobs.joined_with(GivenFile(b"just some words", "letter.txt")) is None
