"""No rule is left out in silence."""

import pytest

from tests.readers.as_text import (
    JOBS,
    TIMES,
    cautions,
    read,
    reading,
    with_column,
)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Machine,Capacity\nMixer,250\nOven,400", "Capacity"),
        ("Machine,Down from,Down to\nKiln,10,20", "“Kiln” is none of the machines"),
        ("Machine,Down from,Down to\nOven,soon,later", "soon"),
        ("Shift,Start,End,Break\nEarly,06:00,14:00,30", "the break “30” is not obeyed"),
        ("Shift,Days,Start,End\nEarly,odd days,06:00,14:00", "odd days"),
        ("Pink,Algus,Lõpp\nOven,2026-03-16 08:00,2026-03-16 09:30", "looks like a table of rules"),
        ("Setting,Value\nLines,several", "several"),
    ],
)
def test_a_rule_that_is_not_understood_is_never_dropped_in_silence(table, named):
    assert named in cautions(f"{JOBS}\n{table}")
    assert read(f"{JOBS}\n{table}").times.tolist() == TIMES


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Tariff,Days,From,To,EUR/kWh\nPeak,Mon-Fri,08:00,20:00,0.31", "Tariff Days"),
        ("From,To,Price (€/kWh)\n00:00,06:00,0.12\n06:00,22:00,0.28", "From To Price"),
        ("Machine,Count,Efficiency\nMixer,1,90%\nOven,1,85%", "(Efficiency)"),
        ("Machine,Count,Kogus\nMixer,1,2\nOven,1,3", "(Kogus)"),
        ("Machine,Rate (pcs/h)\nMixer,600\nOven,300", "times of their own"),
        ("Machine,Changeover (min)\nMixer,5\nOven,9", "add a Family column"),
        ("Machine,kW,Cost per hour\nMixer,5,0\nOven,9,0", "(kW) is not obeyed"),
        ("Machine,Mon,Tue,Wed\nMixer,8,8,6\nOven,16,16,8", "Machine Mon Tue"),
        ("Family,Cleaning time (min)\nBread,15\nSweet,30", "Family Cleaning"),
        ("Product,Mon,Tue\nRolls,2,3\nRye,1,0", "Product Mon Tue"),
        ("Hours per day,8\nPlanner,Ana", "Hours per day"),
        ("Setup times\nJob,Mixer,Oven,Packing\nRolls,1,2,1\nRye,2,3,1\nCake,1,4,2", "Job Mixer"),
        ("Maintenance\nMachine,Day,From,To\nOven,Wednesday,10:00,12:00", "happens once"),
        ("Date,Shift,Start,End\n2026-03-16,Early,06:00,14:00", "repeats every week"),
        ("From,To,Minutes\nRols,Rye,5\nRye,Cake,2", "Is it “Rolls”?"),
        ("From/To,Rolls,Rye,Cake\nIdle,9,9,9\nRolls,0,1,2\nRye,3,0,4\nCake,5,6,0", "“Idle”"),
        ("Changeovers on the filler\nFrom,To,Minutes\nRye,Cake,2", "none of the machines"),
        ("Order,Product,Qty\n1,Rolls,1\n2,Rye,1\n3,Cake,1\n\nOrder,Item,Qty\n7,Rye,2", "join them"),
        ("The oven is closed on Friday afternoon", "closed on Friday"),
        ("We work 06:00 to 14:00", "We work"),
        ("Nut products must run last", "must run last"),
        ("Step,Machine,Count\n2,Mixer,1\n1,Oven,1", "in the order of the table of times"),
        ("Machine,Count,Status\nMixer,1,OK\nOven,1,broken", "(Status)"),
        ("Shift,Start,End\nDay,06:00,14:00\nNo work at weekends", "at weekends"),
        ("16 March 2026\n17 March 2026", "not held to those days"),
        ("# Tart,9,20,4", "remove the #"),
    ],
)
def test_a_table_or_a_remark_that_would_bind_the_plan_gets_a_caution(table, named):
    text = f"{JOBS}\n{table}\n"
    assert named in cautions(text)
    assert read(text).times.tolist() == TIMES


@pytest.mark.parametrize(
    ("heading", "cells", "named"),
    [
        ("Line", ("Line 1", "Line 2", "Line 1"), "tie a job to a line"),
        ("Machine", ("Old", "New", "Old"), "tie a job to a machine"),
        ("Status", ("Open", "Cancelled", "Open"), "“Cancelled” are planned too"),
        ("Locked", ("", "x", ""), "(Locked)"),
        ("After", ("", "Rolls", ""), "(After)"),
        ("Notes", ("", "not before 10:00", "blue box"), "“not before 10:00” in row 3"),
        ("Cleaning after (min)", (5, 9, 5), "set-up times"),
        ("Due (week)", (12, 13, 13), "numbers of weeks"),
        ("Due", (1, 2, 2), "No job can meet"),
        ("Pinned", ("top", "", ""), "pins nothing"),
    ],
)
def test_a_column_that_would_bind_the_plan_gets_a_caution(heading, cells, named):
    text = with_column(heading, *cells)
    assert named in cautions(text)
    assert read(text).times.tolist() == TIMES


def test_a_second_column_for_one_rule_and_a_job_below_the_total_get_a_caution():
    assert "(Rush)" in cautions(with_column("Rush", "", "x", "", jobs=with_column("Prio", 1, 2, 3)))
    assert "row 6 (Tart)" in cautions(f"{JOBS}Total,45,140,25\nTart,9,20,4\n")


@pytest.mark.parametrize(
    "text",
    [
        f"Line 2 - Early shift\nPrinted 16/03/2026 08:15\n\n{JOBS}\nApproved:,Ana\n",
        "Job,Load,Power wash,Lock assembly,Unload\nA,10,20,5,7\nB,15,45,8,9\n",
        "Job,CO2 laser,High volume filler,Press (L),Area 2\nA,10,20,5,7\nB,15,45,8,9\n",
        JOBS.replace("Rolls", "Power bar").replace("Rye", "Max Hold gel"),
        with_column("Comments", "repeat order", "call on Friday", "Never Fade label"),
        with_column("Size", "S", "H", "S"),
        with_column("Must finish by", 200, 300, 400),
        JOBS.replace("Rye", "# 1041"),
    ],
)
def test_ordinary_words_raise_no_caution_and_no_question(text):
    assert (cautions(text), reading(text).questions) == ("", [])
    assert "Left out row" not in " ".join(read(text).notes)
    assert read(text).num_machines == (3 if "Mixer" in text else 4)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Job,Mix (h),Max wait,Fill (h)\nA,1,30,2\nB,1.5,45,4\n", "add “(min)”"),
        ("Job,Mix (h),Fill (h)\nA,1,2\nB,1.5,4\n\nFrom/To,A,B\nA,0,15\nB,60,0\n", "add “(min)”"),
        ("Job,Line 1 mix,Line 1 bake,Line 2 mix,Line 2 bake\nA,1,2,3,5\nB,4,5,6,7\n", "lines"),
    ],
)
def test_a_reading_that_is_unlikely_to_be_meant_gets_a_caution(text, named):
    assert named in cautions(text)
