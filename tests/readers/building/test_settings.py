"""Settings, and the count of lines."""

from tests.readers.as_text import TIMES, read, reading, with_column


def test_a_setting_needs_no_heading_and_families_need_not_match_in_case():
    table = "From/To,Bread,Sweet\nBread,0,4\nSweet,7,0\n\nNumber of lines,2\n"
    instance = read(f"{with_column('Family', 'BREAD', 'Bread', 'Sweet')}\n{table}")
    assert (instance.lines, instance.families) == (2, ("Bread", "Bread", "Sweet"))


def test_a_count_of_factories_can_be_used_as_lines():
    text = "3 3\n2\n" + "".join(f"0 {a} 1 {b} 2 {c}\n" for a, b, c in TIMES)
    [question] = reading(text).questions
    assert (read(text).lines, list(question.choices), read(text, lines=2).lines) == (1, [2, 1], 2)
