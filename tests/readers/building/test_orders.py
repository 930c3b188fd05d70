"""Lists of orders beside a table of times, and routings."""

import numpy as np
import pytest

import dwoa
from dwoa.exports.spreadsheet import rows_to_workbook
from dwoa.readers.hints import Hints
from dwoa.readers.reading import open_document
from tests.readers.as_text import (
    JOBS,
    MONDAY,
    cautions,
    read,
)

PRODUCTS = [
    ["Product", "Group", "Mixer", "Oven"],
    ["Rolls", "Bread", 10, 60],
    ["Rye", "Bread", 15, 45],
    ["Cake", "Sweet", 20, 35],
]
ROUTING = [
    ["Material", "Op", "Work center", "Run time"],
    *([p[0], 10 * n, PRODUCTS[0][n], p[n]] for p in PRODUCTS[1:] for n in (2, 3)),
]


@pytest.mark.parametrize("times", [PRODUCTS, ROUTING])
@pytest.mark.parametrize(
    "orders",
    [
        [
            ["Order", "Customer", "Item", "Due"],
            [71, "Ames", "Cake", 90],
            [72, "Bell", "rolls", 200],
            [73, "Ames", "Cake", 300],
        ],
        [
            ["Aufträge"],
            [],
            ["Nr.", "Customer", "Artikel", "Termin"],
            *(
                [f"{n}", c, p, f"16.03.2026 {t}"]
                for n, c, p, t in (
                    (71, "Ames", "Cake", "07:30"),
                    (72, "Bell", "Rolls", "09:20"),
                    (73, "Ames", "Cake", "11:00"),
                )
            ),
        ],
    ],
)
def test_orders_take_their_products_times(orders, times):
    def as_text(rows):
        return "".join(",".join(map(str, row)) + "\n" for row in rows)

    for instance in (
        read(f"{as_text(orders)}\n{as_text(times)}", start=MONDAY),
        read(f"{as_text(times)}\n{as_text(orders)}", start=MONDAY),
        read(as_text(times), start=MONDAY, extra_files=[as_text(orders).encode()]),
    ):
        assert (instance.job_names, instance.details["Customer"]) == (
            ("71", "72", "73"),
            ("Ames", "Bell", "Ames"),
        )
        assert instance.times.tolist() == [[20, 35], [10, 60], [20, 35]]
        assert instance.due_dates.tolist() == [90, 200, 300]


def test_the_jobs_sheet_is_chosen_by_what_it_holds():
    sheets = {
        "Staff": [
            ["Name", "Age", "Years"],
            *([name, 40 + n, 3 * n] for n, name in enumerate("VWXYZ")),
        ],
        "Pingid": [["Machine", "Foo", "Bar"], ["Mixer", 95, 7], ["Oven", 90, 4]],
        "Tellimused": [
            ["Tellimus", "Toode", "Kogus", "Foo"],
            ["T1", "Cake", 2, 5],
            ["T2", "Cake", 1, 6],
            ["T3", "Rye", 1, 4],
        ],
        "Ajad": PRODUCTS,
        "Help": [["Fill in the times."]],
    }
    document = open_document(rows_to_workbook(sheets), None, None)
    found = document.read(Hints(roles={"Kogus": "quantity"}))
    assert found.result().job_names == ("T1 #1", "T1 #2", "T2", "T3")
    assert found.result().families == ("Sweet", "Sweet", "Sweet", "Bread")
    assert "“Staff”, “Pingid”, “Help” are not used" in " ".join(found.result().notes)
    assert document.read(Hints(orders=False)).result().job_names == ("Rolls", "Rye", "Cake")


def test_an_order_without_times_is_named():
    with pytest.raises(dwoa.InputError, match="orders “Tart”, for which there are no times"):
        read(f"{JOBS}\nOrder,Product,Qty\n1,Rye,2\n2,Tart,1\n3,Cake,1\n")
    with pytest.raises(dwoa.InputError, match="has no times"):
        read("Order,Product,Qty\n1,Rye,2\n2,Tart,1\n")


def test_more_columns_may_stand_in_a_table_of_their_own():
    instance = read(f"{JOBS}\nJob,Due,Priority\nCake,90,1\nRolls,200,2\n")
    np.testing.assert_equal(instance.due_dates, [200, np.nan, 90])


def test_an_erp_routing_gives_alternatives_and_each_orders_own_columns():
    instance = read(
        "Order,Customer,Op,Op text,Work centre,Run time (min),Due\n"
        "A,Ames,10,Cut,Saw,5,90\nA,Ames,20,Turn,Lathe,7,\nA,Ames,20,Turn,CNC,4,\nA,Ames,30,Box,Pack,2,\n"
        "B,Bell,10,Cut,Saw,6,70\nB,Bell,20,Turn,CNC,3,\nB,Bell,30,Box,Pack,1,\n",
        alternatives=True,
    )
    assert instance.times.tolist() == [[5, 7, 4, 2], [6, 0, 3, 1]]
    assert (instance.alternatives, instance.details) == (((1, 2),), {"Customer": ("Ames", "Bell")})
    assert instance.due_dates.tolist() == [90, 70]


def test_orders_may_take_the_times_of_their_family():
    orders = "Pos,Order,Family,Due\n1,A7,Sweet,90\n2,A8,Bread,200\n3,A9,Sweet,300\n"
    instance = read(f"{orders}\nFamily,Mix,Bake\nBread,10,40\nSweet,20,25\n")
    assert instance.job_names == ("A7", "A8", "A9")
    assert instance.times.tolist() == [[20, 25], [10, 40], [20, 25]]


def test_a_routing_may_have_several_kinds_of_time_a_unit_for_each_row_and_a_gap():
    text = (
        "Order,Op,Work center,Machine time,Unit,Labor time\n"
        "A,10,Saw,30,min,5\n\nA,20,Cure,2,h,1\nB,10,Saw,45,min,5\nB,20,Cure,1.5,h,1\n"
    )
    assert (read(text).times.tolist(), read(text).unit) == ([[30, 120], [45, 90]], "min")
    assert "(Labor time), which is not obeyed" in cautions(text)


@pytest.mark.parametrize("times", ["Hours,Setup", "Run (h),Queue (h)"])
def test_the_heading_of_a_routings_times_may_be_their_unit(times):
    steps = "A,10,Saw,2,4\nA,20,Mill,3,4\nB,10,Saw,1,4\nB,20,Mill,2,4\n"
    instance = read(f"Job,Op no,Machine,{times}\n{steps}")
    assert (instance.times.tolist(), instance.unit) == ([[2, 3], [1, 2]], "h")
