"""What the reader found: its questions, each answered by a click, and its notes, folded away."""

import streamlit as st

from dwoa.display import wording
from dwoa.readers.findings import Caution, Fact, Guess, OpenQuestionError, Question
from dwoa.readers.hints import ROLES
from dwoa.ui.jobs.answers import answers_in
from dwoa.ui.jobs.given_file import GivenFile
from dwoa.ui.text import plain


def show_questions(given: GivenFile) -> None:
    """Those that are open, what the plan will not obey, and where the answers came from."""
    reading = given.reading
    if given.recalled:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                ":material/history: Answers remembered from the last file with these headings: "
                f"{plain(_in_words(given))}.",
                width="content",
            )
            st.button("Forget these answers", type="tertiary", on_click=given.undo_corrections)
    if isinstance(reading.error, OpenQuestionError) and (question := reading.error.question):
        with st.container(horizontal=True):
            for choice, label in question.choices.items():
                st.button(plain(label), on_click=given.answer, args=(question, choice))
    if reading.questions:
        with st.container(border=True, key="jobs_questions"):
            for question in reading.questions:
                _ask(given, question)
    if cautions := [found for found in reading.findings if isinstance(found, Caution)]:
        st.warning("\n\n".join(plain(caution.text) for caution in cautions))


def show_notes(given: GivenFile) -> None:
    findings = given.reading.findings
    guesses = [
        f"**A guess:** {plain(found.text)}" for found in findings if isinstance(found, Guess)
    ]
    facts = [plain(found.text) for found in findings if isinstance(found, Fact)]
    answered = [found for found in findings if isinstance(found, Question) and found.answered]
    counts = [(len(answered), "answer"), (len(guesses) + len(facts), "note")]
    if label := ", ".join(wording.count(number, noun) for number, noun in counts if number):
        with st.expander(f"How the file was read: {label}", key="jobs_notes"):
            for question in answered:
                _ask(given, question)
            st.markdown("\n".join(f"- {note}" for note in guesses + facts))


def _ask(given: GivenFile, question: Question) -> None:
    choices, key = list(question.choices), f"{given.key}_{question.asks}"
    shown = (
        choices.index(question.taken) if question.answered and question.taken in choices else None
    )
    given.controls[key] = (
        shown,
        lambda at: None if at is None else given.answer(question, choices[at]),
    )
    meanwhile = f" :gray[{plain(question.outcome)}]" * (not question.answered)
    with st.container(gap="xsmall"):
        st.markdown(f"**{plain(question.asks)}**{meanwhile}")
        st.pills(
            question.asks,  # for screen readers, to which Markdown would be noise
            range(len(choices)),
            default=shown,
            format_func=lambda at: plain(question.choices[choices[at]]),
            key=key,
            label_visibility="collapsed",
        )


def _in_words(given: GivenFile) -> str:
    asked = {found.hint: found for found in given.reading.findings if isinstance(found, Question)}
    parts = []
    for hint, value in answers_in(given.hints).items():
        if hint == "roles":
            parts += [f"{column}: {ROLES[role].lower()}" for column, role in value.items()]
            continue
        word = {True: "yes", False: "no"}[value] if isinstance(value, bool) else value
        if hint in asked and not isinstance(value, bool):
            word = asked[hint].choices.get(value, word)
        parts.append(f"{hint.replace('_', ' ').capitalize()}: {word}")
    return "; ".join(parts)
