"""The examples and limits in docs/file-formats.md are true."""

import re
from pathlib import Path

import dwoa
from dwoa.readers import limits

PAGE = (Path(__file__).parents[2] / "docs/file-formats.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_example_files_are_read():
    plain, with_changeovers, stored = (dwoa.read(text.encode()) for text in blocks("(?:csv|json)"))
    assert (plain.times.shape, plain.unit, plain.notes) == ((3, 3), "min", ())
    assert with_changeovers.changeovers[:, 0, 1].tolist() == [0, 15]
    assert stored.job_names == ("Rolls", "Cake")


def test_the_example_program_prints_what_it_says(capsys):
    [program] = blocks("python")
    exec(program, {})
    assert f"# {capsys.readouterr().out}" in program


def test_each_limit_is_listed():
    listed = re.findall(r"\d[\d,]*\d", PAGE.partition("## Limits")[2])
    for name, limit in vars(limits).items():
        assert not name.startswith("MAX_") or f"{limit:,}" in listed, name
