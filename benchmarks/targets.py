"""Configuration Stacking: how far the plans are from their bounds."""

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown

_EARLY = 2  # seconds


def main() -> None:
    parser = suites.parser(__doc__, public=False)
    parser.add_argument("--time-limit", type=float, default=10)
    limit, groups, late = parser.parse_args().time_limit, dict[str, list[list[int]]](), 0
    for case in suites.own("targets"):
        seen: list[pm.Result] = []
        result = pm.solve(case.bay, target=case.target, time_limit=limit, progress=seen.append)
        suites.verify(
            case._replace(least=case.row["bound_of_0_1_0"], most=case.row["moves_of_0_1_0"]), result
        )
        early = max(each.lower_bound for each in seen if each.seconds <= _EARLY)
        late += early < (case.row["deadlock_bound"] or 0)
        priorities = [priority for stack in case.bay.stacks for priority in stack]
        name = (
            f"{len(case.bay.stacks)} × {case.bay.height}, {len(priorities)}, {len(set(priorities))}"
        )
        figures = [1, len(result.moves or ()), result.lower_bound, result.gap or 0, not result.gap]
        groups.setdefault(name, []).append(figures)
    groups["**all**"] = [figures for group in groups.values() for figures in group]
    rows = [[name, *map(sum, zip(*group))] for name, group in groups.items()]
    print(
        markdown(
            ["stacks × tiers, containers, priorities", "bays", "moves", "bound", "gap", "proved"],
            rows,
        )
    )
    print(f"\nBounds below `deadlock_bound` after {_EARLY} s: {late}. {suites.machine()}")


if __name__ == "__main__":
    main()
