"""Text files in the layouts of the literature, and as people type them."""

import numpy as np
import pytest

import dwoa

TIMES = [[54, 79, 16], [83, 3, 89], [15, 11, 49], [71, 99, 25], [77, 56, 88]]
TURNED = np.transpose(TIMES).tolist()


def lines(rows, separator=" ", label=""):
    return "".join(
        label.format(number) + separator.join(map(str, row)) + "\n"
        for number, row in enumerate(rows, 1)
    )


def pairs(first, rows=TIMES):
    return lines([[x for pair in enumerate(row, first) for x in pair] for row in rows])


def read(text, **hints):
    return dwoa.read(text.encode(), **hints)


def said(instance):
    return " ".join(instance.notes)


ROWS, COLUMNS = lines(TIMES), lines(TURNED)
CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
LAYOUTS = {
    "n m, job rows": "5 3\n" + ROWS,
    "n m, machine rows": "5 3\n" + COLUMNS,
    "m n, job rows": "3 5\n" + ROWS,
    "m n, machine rows": "3 5\n" + COLUMNS,
    "size on two lines": "5\n3\n\n" + COLUMNS,
    "size and a name": "5 3 small_1\n" + COLUMNS,
    "size and one bound": "5 3 412\n" + COLUMNS,
    "size with commas": "5,3\n" + lines(TIMES, ","),
    "size padded with commas": "5,3,\n" + lines(TIMES, ","),
    "size with spaces over tabs": "5 3\n" + lines(TIMES, "\t"),
    "size in words": "jobs: 5\nmachines: 3\ntimes:\n" + ROWS,
    "size in a sentence": "5 jobs, 3 machines\n" + COLUMNS,
    "size under its captions": "Machines Jobs\n3 5\n" + ROWS,
    "size between captions": "Number of jobs\n5\nNumber of machines\n3\nProcessing times\n" + ROWS,
    "size as assignments": "n = 5;\nm = 3;\np = ["
    + lines(TIMES, ", ", "[").replace("\n", "],\n")
    + "];",
    "Taillard": f"{CAPTION}   5  3  873654221  412  400\nprocessing times :\n{COLUMNS}",
    "Taillard without captions": "5 3 873654221 412 400\n" + COLUMNS,
    "Taillard with bounds only": "5 3 412 400\n" + COLUMNS,
    "seed on its own line": "5 3\n873654221\n" + COLUMNS,
    "bounds on their own line": "5 3\n412 400\n" + ROWS,
    "seed and bounds on their own line": "5 3\n873654221 412 400\n" + COLUMNS,
    "seed and bounds over job rows": "5 3\n873654221 412 400\n" + ROWS,
    "seed and bounds without a size": "873654221 412 400\n" + COLUMNS,
    "a seed without a size": "873654221\n" + COLUMNS,
    "a count of jobs alone": "5\n" + ROWS,
    "a bound at the end": "5 3\n" + ROWS + "412\n",
    "a best order at the end": "data.001:\n5 3\n" + ROWS + "\nneh:\n412\n3 1 5 4 2\n",
    "pairs from 0": "5 3\n" + pairs(0),
    "pairs from 1": "5 3\n" + pairs(1),
    "pairs under m n": "3 5\n" + pairs(0),
    "pairs without a size": pairs(0),
    "pairs in brackets": "5 3\n" + lines([list(enumerate(row)) for row in TIMES]),
    "job/time pairs by machine": "5 3\n" + pairs(0, TURNED),
    "pairs with a count of steps": "5 3\n" + "".join(f"3 {row}\n" for row in pairs(1).splitlines()),
    "a count of factories": "5 3\n2\n" + pairs(0),
    "job numbers": "5 3\n" + lines(TIMES, label="{} "),
    "machine numbers": "5 3\n" + lines(TURNED, label="{} "),
    "a due date ends each row": "5 3\n" + lines([[*row, 400 + row[0]] for row in TIMES]),
    "three lines for each job": "5\n3\n587595453\n" + lines(TIMES, label="{0}\n9{0}7\n"),
    "one line": "5 3 " + ROWS.replace("\n", " "),
    "one number on each line": "5\n3\n" + ROWS.replace(" ", "\n"),
    "wrapped machine rows": "5 3\n" + "".join(lines([row[:4], row[4:]]) for row in TURNED),
    "time/machine pairs": "5 3\n" + lines([[a, 0, b, 1, c, 2] for a, b, c in TIMES]),
    "a caption of three words": "5 3\nJob processing times\n" + ROWS,
    "a row of sums under a size": "5 3\n" + COLUMNS + "149 175 175 195 221\n",
    "sections in brackets": "[JOBS=5]\n[MACHINES=3]\n[PT="
    + ";".join(lines(TURNED, ",").split())
    + "]",
    "bare, over a bound": COLUMNS + "412\n",
    "a header in unknown words": "Toode Saag Puur Liim\n" + lines(TIMES, label="Uks{} "),
    "bare job rows": ROWS,
    "bare machine rows": COLUMNS,
    "bare, with ids": lines(TIMES, label="{} "),
    "bare, with an empty line": lines(TIMES[:2]) + "\n" + lines(TIMES[2:]),
    "bare, double spaced": ROWS.replace("\n", "\n\n"),
    "bare, under a title": "My small shop\n" + ROWS,
    "bare, under a title with numbers": "Exercise 4 of week 12\n" + ROWS,
    "bare, over a result": ROWS + "Makespan: 412\n",
    "comments": "# 5 jobs, 3 machines\n5 3 # n m\n// times\n"
    + lines(TIMES[:2])
    + "# 1 2 3\n"
    + lines(TIMES[2:]),
    "rows J1": lines(TIMES, label="J{} "),
    "rows Job 1:": lines(TIMES, label="Job {}: "),
    "rows Job 1": lines(TIMES, label="Job {} "),
    "rows 1:": lines(TIMES, label="{}: "),
    "rows M1:": lines(TURNED, label="M{}: "),
    "rows Machine 1 under a size": "5 3\n" + lines(TURNED, label="Machine {}: "),
    "rows under their names": lines(TURNED, label="Machine {}\n"),
    "labelled lists": lines(TIMES, ", ", "Job {}: "),
    "tight labelled lists": lines(TIMES, ",", "J{}:"),
    "assigned lists": lines([[row] for row in TIMES], label="job{} = "),
    "a header": "Job M1 M2 M3\n" + lines(TIMES, label="J{} "),
    "a header without a corner": "M1 M2 M3\n" + lines(TIMES, label="J{} "),
    "a header of two-word names": "Job Machine 1 Machine 2 Machine 3\n" + lines(TIMES, label="{} "),
    "a header under a size": "5 3\nJob M1 M2 M3\n" + lines(TIMES, label="{} "),
    "a header of jobs": "   J1 J2 J3 J4 J5\n" + lines(TURNED, label="M{} "),
    "a commented header": "# job m1 m2 m3\n" + lines(TIMES, label="{} "),
    "a ruled header": "Job  Saw  Drill  Paint\n---  ---  -----  -----\n"
    + lines(TIMES, "   ", "P{}  "),
    "names of several words": "Rye bread 54 79 16\nBun 83 3 89\nBig fruit cake 15 11 49\n"
    + lines(TIMES[3:], label="P{} "),
    "Markdown": "| Job | A | B | C |\n|---|:-:|---|--:|\n"
    + lines(TIMES, " | ", "| J{} | ").replace("\n", " |\n"),
    "a code fence": "```\n5 3\n" + ROWS + "```\n",
    "a Python list": "times = " + str(TIMES),
    "a list with a trailing comma": str(TIMES)[:-1] + ",]",
    "a MATLAB matrix": "P = [" + "; ".join(COLUMNS.splitlines()) + "];",
    "printed by NumPy": str(np.array(TIMES)),
    "saved by NumPy": lines([[f"{time:.18e}" for time in row] for row in TIMES]),
    "aligned with tabs": "Sourdough\t54\t79\t16\nBun\t\t83\t3\t89\n"
    + lines(TIMES[2:], "\t", "P{}\t\t"),
    "long, under a size": "5 3\n" + lines([[j, m, TIMES[j][m]] for j, m in np.ndindex(5, 3)]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_times(layout):
    [instance] = dwoa.read_all(LAYOUTS[layout].encode())
    assert instance.times.tolist() == TIMES


@pytest.mark.parametrize("text", [ROWS, COLUMNS, "3 5\n" + COLUMNS])
def test_a_guessed_orientation_is_stated_and_can_be_swapped(text):
    assert "more jobs than machines" in said(read(text))
    swapped = read(text, jobs_in="columns" if text == ROWS else "rows")
    assert swapped.times.tolist() == TURNED
    assert "Guessed" not in said(swapped)


@pytest.mark.parametrize(
    "text",
    [
        "jobs: 3\nmachines: 5\n" + COLUMNS,
        "3 5\n" + pairs(0, TURNED),
        f"{CAPTION}3 5 873654221 412 400\nprocessing times :\n{ROWS}",
        lines(TURNED, label="Job {}: "),
        "3 5\n" + lines(TURNED, label="J{} "),
        "# 3 jobs on 5 machines\n" + COLUMNS,
    ],
)
def test_fewer_jobs_than_machines_are_believed_where_the_file_says_so(text):
    assert read(text).times.tolist() == TURNED


@pytest.mark.parametrize("separator", " ,\t")
def test_a_size_is_told_from_the_times_on_two_machines(separator):
    times = [row[:2] for row in TIMES]
    assert read(lines([[5, 2], *times], separator)).times.tolist() == times


def test_a_square_benchmark_is_read_the_right_way_round():
    ta021 = dwoa.benchmark("ta021").times
    for text in (lines(ta021.T), "20 20\n" + lines(ta021.T), lines(ta021)):
        assert read(text).times.tolist() == ta021.tolist()


def test_a_header_can_be_declared_under_a_size():
    assert read(LAYOUTS["job numbers"], header=True).times.tolist() == TIMES[1:]


def test_taillards_square_instances_have_machines_in_rows():
    assert read("3 3 873654221 9 8\n" + lines(TIMES[:3])).times.T.tolist() == TIMES[:3]


@pytest.mark.parametrize(
    "block",
    [
        lambda name, rows: f"instance {name}\n+++\nA 5x3 one (no. 1)\n5 3\n{pairs(0, rows)}+++\n",
        lambda name, rows: f"{CAPTION}5 3 12345678 9 8\ntimes :\n{lines(np.transpose(rows))}",
        lambda name, rows: f"5 3\n{lines(rows)}",
        lambda name, rows: f"5 3 12345678 412 400\n{lines(np.transpose(rows))}",
        lambda name, rows: f"data.{name}:\n5 3\n{lines(rows)}neh:\n412\n2 3 1 5 4\n",
        lambda name, rows: f"5\n3\n{lines(rows)}\n",
        lambda name, rows: f"Problem {name}\n{lines(rows)}\n",
        lambda name, rows: f"{lines(np.transpose(rows))}\n",
        lambda name, rows: f"Job,M1,M2,M3\n{lines(rows, ',', 'J{},')}\n",
    ],
)
def test_several_instances_in_a_file_stay_apart(block):
    text = block("one", TIMES) + block("two", TIMES[::-1])
    assert [each.times.tolist() for each in dwoa.read_all(text.encode())] == [TIMES, TIMES[::-1]]
    assert "2 instances" in said(read(text))
    assert read(text, instance=2).times.tolist() == TIMES[::-1]


def test_an_instance_is_chosen_by_its_name():
    text = f"2\ninstance a1\n5 3\n{ROWS}instance b2\n5 3\n{lines(TIMES[::-1])}"
    assert read(text, instance="B2").times.tolist() == TIMES[::-1]
    with pytest.raises(dwoa.InputError, match=r"a1.*b2"):
        read(text, instance="c3")


@pytest.mark.parametrize("captions", [True, False])
def test_changeover_blocks_are_read_from_job_to_job(captions):
    changeovers = np.random.default_rng(0).integers(1, 9, (3, 5, 5)) * (1 - np.eye(5, dtype=int))
    blocks = "".join(f"M{m}\n" * captions + lines(table) for m, table in enumerate(changeovers))
    instance = read("5 3\n" + (pairs(0) + "SSD\n" if captions else ROWS) + blocks)
    assert instance.times.tolist() == TIMES
    assert instance.changeovers.tolist() == changeovers.tolist()


@pytest.mark.parametrize(
    "block",
    [
        "Reldue\n" + lines([[-1, due, -1, 4] for due in range(100, 600, 100)]) + "LB 275\n",
        "Due dates\n100 200 300 400 500\n",
        "due: 100 200 300 400 500\n",
        "DUE DATES\n100\n200\n300\n400\n500\n",
    ],
)
def test_due_date_blocks_are_read(block):
    for table in (pairs(1), COLUMNS):
        instance = read("5 3\n" + table + block)
        assert instance.times.tolist() == TIMES
        assert instance.due_dates.tolist() == [100, 200, 300, 400, 500]


def test_numbers_that_are_not_used_are_mentioned():
    assert "factories" in said(read(LAYOUTS["a count of factories"]))
    assert "no-wait" in said(read(LAYOUTS["Taillard"]))
    assert "line 7" in said(read(LAYOUTS["a bound at the end"]))


ROUTES = "1 2 3\n2 1 3\n3 1 2\n1 3 2\n2 3 1\n"


@pytest.mark.parametrize(
    "text",
    [
        "3 3\n0 5 1 4 2 7\n1 3 0 9 2 2\n2 6 1 1 0 8\n",
        "2 2\n1 5 2 4\n2 3 1 9\n",
        "0 5 1 4 2 7\n1 3 0 9 2 2\n2 6 1 1 0 8\n",
        f"Jobs, Machines\n5 3 840612802 398197754 1231 1005\nTimes\n{ROWS}Machines\n{ROUTES}",
        f"5 3\n{ROWS}{ROUTES}",
        f"5 3\n{ROUTES}\n{ROWS}",
        f"Times\n{ROWS}Machines\n{ROUTES}",
        "3 3 1.5\n2 1 1 5 2 2 4 3 6\n1 1 3 7\n3 1 1 2 1 2 3 1 3 4\n",
        "Job 1: M1 5 M2 4\nJob 2: M2 3 M1 9\nJob 3: M1 2 M2 2\n",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,5,Drill,4\nB,Drill,3,Saw,1\n",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,1,5,2,4\nB,2,3,1,1\n",
        "job,machine,time\nA,Saw,5\nA,Drill,4\nB,Drill,3\nB,Saw,9\n",
        "job,step,machine,time\n1,1,1,5\n1,2,2,4\n2,2,1,3\n2,1,2,9\n",
        "Job,Route,M1,M2\nA,M1-M2,5,4\nB,M2-M1,3,9\n",
        "[[[0, 5], [1, 4]], [[1, 3], [0, 9]]]",
        '{"times": [[5, 4], [3, 9]], "machines": [[0, 1], [1, 0]]}',
    ],
)
def test_a_job_shop_is_refused_as_such(text):
    with pytest.raises(dwoa.InputError, match="job shop"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5 3\n" + lines(TIMES[:4]), "5 × 3.*4 rows"),
        ("5 3\n" + ROWS + "1 2 9\n", "5 × 3.*6 rows"),
        ("5 3\n" + ROWS.replace("11 ", ""), "line 4 has 2"),
        ("5 3\n" + ROWS.replace("11", "x1"), "Line 4, column 2.*x1"),
        ("5 3\n" + ROWS.replace("11", "-11"), "Line 4, column 2.*negative"),
        ("5 3\n" + pairs(0)[:-6], "line 6 has 4"),
        ("5 3 873654221 412 400\n" + lines(TURNED[:2]), "5 × 3.*2 rows"),
        ("5 3\n" + pairs(0) + "SSD\nM0\n" + lines(np.ones((7, 5), int)), "need 15"),
        (ROWS.replace("11 ", ""), "Line 3.*blank"),
        (lines(TIMES, ",").replace("79", ""), "Row 1, column B.*blank"),
        (",5,8,12\n6,9,4,7\n15,3,11,6\n8,14,2,9\n", "Row 1, column A is blank"),
        ("just some words\nand more", "no table of numbers"),
        ("", "empty"),
        ("<html><table><td>1</td></table></html>", "web page"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(text, cause):
    with pytest.raises(dwoa.InputError, match=cause):
        read(text)


def test_a_cut_off_instance_spoils_only_itself():
    text = f"5 3\n{ROWS}5 3\n{lines(TIMES[:3])}"
    assert read(text).times.tolist() == TIMES
    with pytest.raises(dwoa.InputError, match="Instance 2"):
        dwoa.read_all(text.encode())


@pytest.mark.parametrize(
    "times",
    [
        [[7]],
        [[0, 0], [0, 0], [0, 0]],
        [[1, 2], [3, 4]],
        [[1, 2], [3, 4], [5, 6]],
        [[3, 2], [1, 4], [2, 2], [5, 1]],
        [[1, 2, 3], [4, 5, 6], [7, 8, 9]],
        [[1, 2, 3], [2, 3, 1], [3, 1, 2]],
        [[1, 1, 1], [1, 1, 1], [2, 2, 2], [1, 1, 1]],
        [[4], [2], [9], [1]],
        [[2], [1], [9], [1]],
        np.arange(1, 31).reshape(6, 5).tolist(),
    ],
)
def test_small_numbers_are_not_mistaken_for_sizes_ids_or_totals(times):
    assert read(lines(times, ",")).times.tolist() == times
