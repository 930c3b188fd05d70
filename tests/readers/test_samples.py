"""Public files, against their known readings."""

import csv

import dwoa

UNDECIDABLE = {"23_weight_due_no_header.csv": {"roles": {"A": "ignore", "B": "due"}}}


def test_each_sample_is_read_as_expected(shared):
    listed = (shared / "samples/expected.tsv").read_text("utf-8").splitlines()
    for row in csv.DictReader(listed, delimiter="\t"):
        found = dwoa.read_all(shared / "samples" / row["file"], **UNDECIDABLE.get(row["file"], {}))
        expected = [int(row[key]) for key in ("instances", "jobs", "machines", "sum_of_times")]
        assert [len(found), *found[0].times.shape, found[0].times.sum()] == expected, row["file"]
        if "guess" in row["layout"]:
            assert "swap" in " ".join(found[0].notes), row["file"]


def test_the_undecidable_sample_gets_a_warning(shared):
    notes = dwoa.read(shared / "samples/23_weight_due_no_header.csv").notes
    assert "Check column A, column B" in " ".join(notes)


def test_changeovers_read_the_same_with_and_without_keywords(shared):
    names = ("14_SDST10_ta001.txt", "15_sdst_unlabelled.txt")
    labelled, bare = (dwoa.read(shared / "samples" / name).changeovers for name in names)
    assert labelled.tolist() == bare.tolist()
    assert labelled[0, :2, :3].tolist() == [[0, 5, 8], [9, 0, 8]]


def test_the_large_and_the_structured_instances_have_their_sizes(shared):
    for folder in (shared / "data/vrf", shared / "data/structured"):
        for row in csv.DictReader((folder / "values.csv").read_text().splitlines()):
            assert dwoa.read(folder / row["file"]).times.shape == (
                int(row["jobs"]),
                int(row["machines"]),
            )
