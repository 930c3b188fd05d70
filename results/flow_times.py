"""Improve the table of no-wait flow times on Taillard's 120 instances.

Each row keeps the best order and the best bound of all runs so far, and a proven row is skipped.
The table is saved after each instance, so an interruption loses one run at most.
"""

import argparse
import sys
from pathlib import Path

import dwoa
from dwoa.catalogue import CATALOGUE
from dwoa.studies.references import FLOW_TIMES, FlowTime, read_flow_times, write_flow_times

TAILLARD = [name for name, entry in CATALOGUE.items() if entry.suite == "Taillard"]


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("time_limit", type=float, metavar="SECONDS", help="for each instance")
    parser.add_argument("--first", choices=TAILLARD, default=TAILLARD[0], metavar="ta001")
    parser.add_argument("--last", choices=TAILLARD, default=TAILLARD[-1], metavar="ta120")
    parser.add_argument("--threads", type=int, help="default: all cores")
    parser.add_argument("--warm", action="store_true", help="start from each row's order")
    parser.add_argument("--afresh", action="store_true", help="discard what these rows hold")
    parser.add_argument("--table", type=Path, default=FLOW_TIMES, metavar="FILE")
    arguments = parser.parse_args(argv)

    rows = read_flow_times(arguments.table)
    print(f"{'':5} {'value':>9} {'change':>8} {'bound':>9} {'change':>8} {'gap %':>7} {'s':>6}")
    for name in TAILLARD[TAILLARD.index(arguments.first) : TAILLARD.index(arguments.last) + 1]:
        before = None if arguments.afresh else rows.get(name)
        if before and before.value == before.bound:
            continue
        result = dwoa.solve(
            dwoa.benchmark(name).replace(objective="flow-time"),
            time_limit=arguments.time_limit,
            seed=before.runs if before else 0,  # so that no run repeats an earlier one
            threads=arguments.threads,
            initial=before.order if before and arguments.warm else None,
        )
        rows[name] = row = merged(before, result)
        write_flow_times(rows, arguments.table)
        value, bound = (before or row)[:2]
        print(
            f"{name} {row.value:9} {row.value - value:8} {row.bound:9} {row.bound - bound:8} "
            f"{100 * (1 - row.bound / row.value):7.3f} {result.runtime:6.1f}",
            flush=True,
        )
    print(f"Proven: {sum(row.value == row.bound for row in rows.values())} of {len(rows)}.")


def merged(before: FlowTime | None, result: dwoa.Result) -> FlowTime:
    value, bound = int(result.value), int(result.lower_bound or 0)
    row = FlowTime(value, bound, result.sequence, 1, result.runtime)
    if before is None:
        return row
    best, bound = row if value < before.value else before, max(bound, before.bound)
    if bound > best.value:
        sys.exit(f"{result.instance.name}: the bound {bound} is above a plan's {best.value}.")
    return best._replace(bound=bound, runs=before.runs + 1, seconds=before.seconds + row.seconds)


if __name__ == "__main__":
    try:
        main()
    except dwoa.InputError as error:
        sys.exit(str(error))
