"""Choosing what to compare: a study, results from elsewhere, and filters."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dwoa.display import wording
from dwoa.model.errors import InputError
from dwoa.solvers.registry import ALGORITHMS
from dwoa.store.database import StoreError
from dwoa.studies import importing, results_file, sources
from dwoa.studies.plan import Contender
from dwoa.studies.results import Results, Selection, combine, covers, select, size_choices
from dwoa.studies.sources import Source
from dwoa.studies.variants import spell_problem, spell_rules
from dwoa.ui.compare.address import CONVERGENCE, SCHEDULE, TABLES, go_to_study, in_address
from dwoa.ui.screen import is_narrow
from dwoa.ui.text import plain

_PAPER = (
    "Zhang and Gu's paper on the discrete whale optimization algorithm (DWOA), in *Measurement and "
    "Control* 56 (2023). Names such as ta029 and rec35 are Taillard's and Reeves's benchmarks."
)
_PAPERS_STUDY = "Equal iterations"
_PAPERS_FIGURES = {
    "rec35": SCHEDULE,
    "ta029": SCHEDULE,
    "ta069": CONVERGENCE,
    "ta079": CONVERGENCE,
    "ta100": CONVERGENCE,
    "ta110": CONVERGENCE,
}


def pick_results() -> Results | None:
    found = sources.shipped_sources()
    try:
        found += sources.stored_sources()
    except StoreError as error:
        st.warning(f"Only the shipped studies can be shown. {plain(error)}")
    by_title = {source.title: source for source in found}
    linked = st.query_params.get("study")
    if linked and linked not in by_title:
        st.info(f"There is no study “{plain(linked)}” here. It may have been deleted.")

    study, further = st.columns([3, 5])
    others = further.container(horizontal=True, wrap=False, vertical_alignment="bottom")
    title = study.selectbox(
        "Study", by_title, on_change=_clear_filters, placeholder="None yet", **in_address("study")
    )
    # Figures of different goals never meet.
    goal = title and by_title[title].objective
    alike = [name for name in by_title if name != title and by_title[name].objective == goal]
    also = others.multiselect(
        "Add algorithms from",
        alike,
        placeholder="Another study",
        help="Those with the same goal. Their runs on the same instances under the same rules "
        "join the comparison. Mind their budgets.",
        select_all=False,
        wrap=True,
        **in_address("also"),
    )
    with others:
        _import_box(by_title.get(title))
    if title is None:
        return None
    chosen = [by_title[name] for name in (title, *also)]
    try:
        results, refusals = _loaded(chosen, [source.version for source in chosen])
    except StoreError as error:
        st.error(plain(error))
        st.stop()
    for refusal in refusals:
        st.warning(plain(refusal))
    return results


def pick_selection(results: Results) -> Selection:
    filters = (
        ("Suite", "suite", results.instances["suite"].unique()),
        ("Size", "size", size_choices(results)),
        ("Algorithm", "algorithm", results.algorithms),
    )
    place: DeltaGenerator
    if is_narrow():  # side by side they could not show what is chosen
        in_use = any(key in st.query_params for _, key, _ in filters)
        place = st.expander("Filters", in_use, type="compact")
    else:
        place = st.container(horizontal=True, wrap=False)
    wanted = [
        place.multiselect(
            label,
            options,
            placeholder=f"All {key}s",
            label_visibility="collapsed",  # which keeps the first table on a laptop's first screen
            select_all=False,
            wrap=True,
            **in_address(key),
        )
        for label, key, options in filters
    ]
    return select(results, *wanted)


def papers_figures() -> bool:
    """Returns whether one was just asked for."""
    if _PAPERS_STUDY not in [source.title for source in sources.shipped_sources()]:
        return False
    asked = False
    with st.sidebar.container(gap=None):
        st.caption("The paper's figures, from our runs", help=_PAPER)
        for name, view in _PAPERS_FIGURES.items():
            choices = {"view": view, "instance": name, "run_of": "dwoa", "along": "Iterations"}
            asked |= st.button(
                f"{'Gantt' if view == SCHEDULE else 'Curves'} of {name}",
                icon=f":material/{'view_timeline' if view == SCHEDULE else 'show_chart'}:",
                type="tertiary",
                on_click=go_to_study,
                args=[_PAPERS_STUDY],
                kwargs=choices,
            )
    return asked


def describe(results: Results) -> None:
    counts = [
        wording.count(len(results.instances), "instance"),
        wording.count(len(results.contenders), "algorithm"),
        wording.count(len(results.summaries), "run"),
    ]
    goal = plain(spell_problem(results.objective, results.rules))
    about = f"**{goal}**: {', '.join(counts)}. About them"
    with st.expander(about, type="compact", key="about"):
        if results.description:
            st.markdown(plain(results.description))
        if results.rules:
            st.code(spell_rules(results.rules), language="toml", wrap_lines=True)
        st.markdown("\n".join(map(_introduction, results.contenders)))
        st.text(results.provenance)


def _introduction(contender: Contender) -> str:
    if not contender.algorithm:
        return f"- **{plain(contender.label)}**: imported."
    known = ALGORITHMS.get(contender.algorithm)
    summary = known.summary.rstrip(".") if known else "Your own algorithm"
    settings = [f"{name} = {value}" for name, value in contender.parameters.items()]
    run_with = ", ".join([*settings, str(contender.budget)])
    return f"- **{plain(contender.label)}**: {plain(f'{summary}. Run with {run_with}.')}"


def _clear_filters() -> None:
    go_to_study(st.session_state["study"])


@st.cache_resource(max_entries=8, show_spinner="Reading the results…")
def _loaded(_chosen: list[Source], versions: list[object]) -> tuple[Results, list[str]]:
    """With why any of the further sources cannot join. The cache goes by `versions` alone."""
    results, *others = map(sources.load, _chosen)
    refusals = []
    for other in others:
        try:
            results = combine(results, other)
        except InputError as error:
            refusals.append(str(error))
    return results, refusals


def _import_box(shown: Source | None) -> None:
    with st.popover("Import results", icon=":material/upload:"):
        with st.container():
            if problem := st.session_state.pop("import_problem", None):
                st.error(plain(problem))
        st.markdown(
            "A CSV or Excel file from another program, with a row for each run and the time "
            "in seconds. Another goal, such as `flow-time`, can take the makespan's place."
        )
        st.code(results_file.EXAMPLE, language=None)
        key = f"import_{st.session_state.get('imports_done', 0)}"
        st.file_uploader(
            "Results file",
            type=["csv", "tsv", "txt", "xlsx", "xls", "ods"],
            key=key,
            on_change=_import,
            args=[key, shown],
        )


def _import(key: str, shown: Source | None) -> None:
    """Opens the import, beside the study that was on show if that has all its instances."""
    if not (upload := st.session_state[key]):
        return
    try:
        study = importing.import_results(Path(upload.name).stem, upload.getvalue())
        source = sources.stored_source(study)
        beside = shown and covers(_loaded([shown], [shown.version])[0], sources.load(source))
    except (InputError, StoreError) as error:
        st.session_state["import_problem"] = str(error)
        return
    st.session_state["imports_done"] = st.session_state.get("imports_done", 0) + 1
    go_to_study(source.title, also=[shown.title] if shown and beside else [], view=TABLES)
    st.toast(f"Imported {wording.count(study.done, 'run')}.")
