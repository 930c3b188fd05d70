"""From/to tables in spreadsheets."""

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_csv, rows_to_workbook
from tests.readers import as_text

JOBS = [
    ["Job", "Family", "Mixer", "Oven"],
    ["Rye", "Dark", 5, 9],
    ["Bun", "Light", 4, 3],
    ["Malt", "Dark", 6, 8],
]
TABLE = [["From \\ To", "Light", "Dark"], ["Light", 0, 2], ["Dark", 7, 1]]
BY_JOB = [[1, 7, 1], [2, 0, 2], [1, 7, 1]]
NONE = np.zeros((3, 3), int).tolist()


def workbook(**sheets):
    return dwoa.read(rows_to_workbook(sheets))


@pytest.mark.parametrize(
    "rows",
    [
        [*JOBS, [], *TABLE],
        [*TABLE, [], *JOBS],
        [*JOBS, ["Changeover times"], *TABLE],
        [[*job, "", *row] for job, row in zip(JOBS, [*TABLE, []], strict=True)],
        [*JOBS, [], ["", "light", "DARK "], ["Light", "-", 2], ["dark", 7, 1]],
        [*JOBS, [], ["To \\ From", "Light", "Dark"], ["Light", "x", 7], ["Dark", 2, 1]],
        [
            *JOBS,
            [],
            ["", "", "To"],
            ["", "", "Light", "Dark"],
            ["From", "Light", 0, 2],
            ["", "Dark", 7, 1],
        ],
        [
            *JOBS,
            [],
            ["", "Light", "Dark", "Rare"],
            ["Light", 0, 2, ""],
            ["Dark", 7, 1, 3],
            ["Rare", 4, 4, 0],
        ],
        [
            *JOBS,
            [],
            ["From", "To", "Minutes"],
            ["Light", "Dark", 2],
            ["Dark", "Light", 7],
            ["Dark", "Dark", 1],
        ],
        [
            *JOBS,
            [],
            ["", "Rye", "Bun", "Malt"],
            *([job[0], *row] for job, row in zip(JOBS[1:], BY_JOB, strict=True)),
        ],
        [["Töö", "Pere", "Mixer", "Oven"], *JOBS[1:], [], ["", "Light", "Dark"], *TABLE[1:]],
    ],
)
def test_one_table_holds_for_all_machines(rows):
    [instance] = dwoa.read_all(rows_to_csv(rows))
    assert instance.times.tolist() == [[5, 9], [4, 3], [6, 8]]
    assert instance.changeovers.tolist() == [BY_JOB, BY_JOB]
    assert instance.families == ("Dark", "Light", "Dark")
    assert "changeovers for all machines" in " ".join(instance.notes)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Oven": TABLE},
        {"Setup oven": TABLE},
        {"Extra": [["Changeovers on the Oven (min)"], [], *TABLE]},
        {"Extra": [["Oven", "Light", "Dark"], *TABLE[1:]]},
        {"Extra": [["Machine", "From", "Light", "Dark"], *(["Oven", *row] for row in TABLE[1:])]},
        {
            "Extra": [
                ["Machine", "From family", "To family", "Setup time"],
                ["Oven", "Light", "Dark", 2],
                ["Oven", "Dark", "Light", 7],
                ["Oven", "Dark", "Dark", 1],
            ]
        },
        {
            "Extra": [
                ["From", "To", "Mixer", "Oven"],
                ["Light", "Dark", 0, 2],
                ["Dark", "Light", 0, 7],
                ["Dark", "Dark", 0, 1],
            ]
        },
        {"Oven": TABLE, "Others": [TABLE[0], ["Light", 0, 0], ["Dark", 0, 0]]},
        {"Extra": [["Mixer"], TABLE[0], ["Light", 0, 0], ["Dark", 0, 0], [], ["Oven"], *TABLE]},
        {
            "Extra": [
                ["Oven", "", "", "", "Mixer"],
                [*TABLE[0], "", *TABLE[0]],
                [*TABLE[1], "", "Light", 0, 0],
                [*TABLE[2], "", "Dark", 0, 0],
            ]
        },
    ],
)
def test_a_table_may_hold_for_one_machine(sheets):
    assert workbook(**sheets, Jobs=JOBS).changeovers.tolist() == [NONE, BY_JOB]


def test_changeovers_are_converted_to_the_unit_of_the_times():
    jobs = [["Job", "Family", "Mixer (min)", "Oven (min)"], *JOBS[1:]]
    instance = workbook(Jobs=jobs, Setup=[["Changeovers in hours"], *TABLE])
    assert instance.changeovers[0].tolist() == (np.array(BY_JOB) * 60).tolist()


def test_copies_of_a_job_share_its_changeovers():
    jobs = [["Job", "Qty", "Mixer"], ["Dark", 2, 5], ["Light", 1, 4]]
    instance = workbook(Jobs=jobs, Setup=TABLE)
    assert instance.changeovers.tolist() == [[[1, 1, 7], [1, 1, 7], [2, 2, 0]]]
    assert dwoa.evaluate(instance, [2, 0, 1]).makespan == 4 + 2 + 5 + 1 + 5


@pytest.mark.parametrize("labels", [True, False])
def test_numbered_jobs_have_changeovers_too(labels):
    jobs = [["Job", "M1", "M2"], [1, 5, 9], [2, 4, 3], [3, 6, 8]]
    table = [["", 1, 2, 3], *([job, *row] for job, row in enumerate(BY_JOB, 1))]
    instance = workbook(Changeovers=table if labels else BY_JOB, Jobs=jobs)
    assert instance.changeovers.tolist() == [BY_JOB, BY_JOB]


def test_jobs_and_machines_may_share_their_names():
    instance = dwoa.read(b"Job,A,B\nA,1,2\nB,3,4\n")
    assert (instance.times.tolist(), instance.changeovers) == ([[1, 2], [3, 4]], None)


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        (
            {"Setup": [["", "Light", "Drak"], TABLE[1], ["Drak", 7, 1]]},
            "no row and column for “Dark”",
        ),
        ({"Setup": [TABLE[0], TABLE[1], ["Drak", 7, 1]]}, "“Dark”"),
        ({"Setup": [["", "Red", "Blue"], ["Red", 0, 1], ["Blue", 1, 0]]}, "no job or family"),
        (
            {"Setup": [TABLE[0], ["Light", 0, ""], TABLE[2]]},
            "Sheet “Setup”, row 2.*column C.*blank",
        ),
        ({"Setup": [TABLE[0], ["Light", 0, "long"], TABLE[2]]}, "“long”"),
        ({"First": TABLE, "Second": TABLE}, "both hold changeovers for all machines"),
        ({"Setup": [["Machine", "From", "To", "Time"], ["Kiln", "Dark", "Light", 7]]}, "“Kiln”"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(sheets, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        workbook(Jobs=JOBS, **sheets)


def test_changeovers_alone_are_no_instance():
    with pytest.raises(dwoa.InputError, match="only changeovers"):
        workbook(Setup=TABLE)


def test_a_list_of_changeovers_may_have_costs_and_forbidden_pairs():
    table = "From,To,Minutes,Cost (€)\nRolls,Rye,5,20\nRye,Rolls,forbidden,0\nCake,Rye,2,7.5\n"
    instance = as_text.read(f"{as_text.JOBS}\n{table}")
    assert instance.changeovers[0].tolist() == [[0, 5, 0], [np.inf, 0, 0], [0, 2, 0]]
    assert instance.changeover_costs.tolist() == [[0, 20, 0], [0, 0, 0], [0, 7.5, 0]]


def test_more_tables_may_come_in_other_files():
    changeovers = b"From/To,Rolls,Rye,Cake\nRolls,0,1,2\nRye,3,0,4\nCake,5,6,0\n"
    instance = as_text.read(
        as_text.JOBS, extra_files=[changeovers, b"Shift,Start,End\nDay,06:00,14:00\n"]
    )
    assert (instance.changeovers[0, 2, 1], instance.rules) == (6, ("changeovers", "shifts"))


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ([["Machine", "Changeover"], ["Oven", 4]], [NONE, [[0, 4, 0], [4, 0, 4], [0, 4, 0]]]),
        (
            [["From family", "To family", "Minutes"], ["Dark", "any", 7]],
            [[[0, 7, 0], [0, 0, 0], [0, 7, 0]]] * 2,
        ),
        (
            [["From", "To", "Setup time"], ["any", "any", 2], ["Dark", "Light", 7]],
            [[[0, 7, 0], [2, 0, 2], [0, 7, 0]]] * 2,
        ),
        ([["Changeovers for Mixer and Oven"], *TABLE], [BY_JOB] * 2),
    ],
)
def test_one_entry_may_hold_for_several_families_or_machines(table, expected):
    assert dwoa.read(rows_to_csv([*JOBS, [], *table])).changeovers.tolist() == expected
