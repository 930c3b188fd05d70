"""Building a study in the browser. Nothing typed or uploaded here is ever run as code."""

from dataclasses import dataclass, field
from typing import IO, Any

import streamlit as st

from dwoa.catalogue import CATALOGUE, benchmark, examples
from dwoa.display import wording
from dwoa.machine import usable_cores
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.rules import is_papers_problem
from dwoa.readers.reading import read_all
from dwoa.store.database import StoreError
from dwoa.studies import plugins
from dwoa.studies.plan import MAX_NAME_LENGTH, Plan, RunBudget, unused_name
from dwoa.studies.plan_file import make_contender, parse_parameters
from dwoa.studies.runner import save_plan
from dwoa.studies.variants import all_varied, rules_among
from dwoa.ui.jobs.benchmarks import benchmark_or_help
from dwoa.ui.studies.algorithms import pick_algorithms
from dwoa.ui.studies.listing import launch, require_quiet
from dwoa.ui.studies.problem import pick_changes
from dwoa.ui.text import plain

_FIELD_WIDTH = 170
# The field of `RunBudget`, its label, and its value at first.
_BUDGETS = {
    "Iterations": ("iterations", "Iterations", 600),
    "Seconds": ("time_limit", "Seconds", 1.0),
    "Time by size": ("ms_per_operation", "ms × jobs × machines", 0.1),
}


@dataclass
class _Instances:
    benchmarks: list[str]  # loaded only at the start, which keeps the form quick
    own: dict[str, Instance] = field(default_factory=dict)
    readable: bool = True

    def samples(self) -> dict[str, Instance]:
        """Enough of them to tell which algorithms can take part."""
        first = self.benchmarks[:1] if self.readable else []
        return {name: benchmark(name) for name in first} | self.own


def new_study(taken: set[str]) -> None:
    name = st.text_input(
        "Name", unused_name("My study", taken), max_chars=MAX_NAME_LENGTH, width=400
    ).strip()
    instances = _pick_instances()
    try:
        changes = pick_changes()
        samples = list(all_varied(instances.samples(), changes).values())
    except InputError as error:
        st.error(plain(error))
        changes, samples, instances.readable = {}, [], False
    variants = pick_algorithms(samples)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        budget = _pick_budget(all(is_papers_problem(sample.ticks) for sample in samples))
    seeds = st.number_input(
        "Seeds",
        1,
        10_000,
        5,
        width=_FIELD_WIDTH,
        help="How often each algorithm runs on each instance, with other random choices.",
    )
    runs = (len(instances.benchmarks) + len(instances.own)) * len(variants) * seeds
    with st.container(horizontal=True, vertical_alignment="center"):
        start = st.button(
            "Start study",
            type="primary",
            icon=":material/play_arrow:",
            disabled=not instances.readable,
        )
        st.caption(f"{wording.count(runs, 'run')}, {usable_cores()} at a time.")
    if not start:
        return
    try:
        if name in taken:
            raise InputError(f"There is already a study named {name!r}. Choose another name.")
        require_quiet()
        plugins.load(plugins.gather())  # a broken file would fail every run
        contenders = [make_contender(a, parse_parameters(text), budget) for a, text in variants]
        benchmarks = {known: benchmark(known) for known in instances.benchmarks}
        varied = all_varied(benchmarks | instances.own, changes)
        save_plan(Plan(name, varied, contenders, list(range(seeds)), rules=rules_among(changes)))
        launch(name)
    except (InputError, StoreError) as error:
        st.error(plain(error))
    else:
        st.session_state.study_started = True
        st.rerun()


def _pick_instances() -> _Instances:
    groups: dict[str, list[str]] = {}
    for name, entry in CATALOGUE.items():
        groups.setdefault(f"{entry.suite}, all sizes", []).append(name)
    for name, entry in CATALOGUE.items():
        if entry.suite in ("Taillard", "Reeves"):
            groups.setdefault(f"{entry.suite} {entry.jobs}×{entry.machines}", []).append(name)
    groups |= {name: [name] for name in CATALOGUE}
    factories = {factory.name: factory for factory in examples().values()}
    chosen = st.multiselect(
        "Benchmarks and examples",
        [*groups, *factories],
        ["Taillard 50×10"],
        select_all=False,
        wrap=True,
        help="A suite, its instances of one size (jobs × machines), or one such as ta001.",
    )
    names = dict.fromkeys(name for choice in chosen for name in groups.get(choice, []))
    instances = _Instances(list(names), {n: factories[n] for n in chosen if n in factories})
    # One download brings all of OR-Library's instances.
    if borrowed := [name for name in names if CATALOGUE[name].seed is None]:
        instances.readable = benchmark_or_help(borrowed[0]) is not None
    for upload in st.file_uploader("Your own instances", accept_multiple_files=True):
        try:
            found = _read(upload.file_id, upload)
        except InputError as error:
            st.error(plain(f"{upload.name}: {error}"))
            instances.readable = False
            continue
        for instance in found:
            taken = {*instances.benchmarks, *instances.own}
            instances.own[unused_name(instance.name or upload.name, taken)] = instance
        sizes = wording.listing(list(dict.fromkeys(map(wording.size, found))), 3)
        notes = " ".join(dict.fromkeys(note for instance in found for note in instance.notes))
        st.caption(
            plain(f"{upload.name}: {wording.count(len(found), 'instance')}, {sizes}. {notes}")
        )
    return instances


@st.cache_resource(max_entries=50, ttl=600, show_spinner=False)
def _read(file_id: str, _upload: IO[bytes]) -> list[Instance]:
    _upload.seek(0)
    return read_all(_upload)


def _pick_budget(is_plain: bool) -> RunBudget:
    """Beyond the paper's problem, an iteration is too different from one method to the next."""
    kind = st.segmented_control(
        "Budget of each run",
        _BUDGETS,
        default="Iterations" if is_plain else "Seconds",
        required=True,
        help="Iterations give the same results on any computer. Equal time is the fairer contest.",
    )
    limit, label, usual = _BUDGETS[kind]
    number = type(usual)
    value: Any = st.number_input(
        label,
        number(0),
        number(1_000_000),
        usual,
        format="%d" if number is int else "%g",
        width=_FIELD_WIDTH,
    )
    return RunBudget(**{limit: value})
