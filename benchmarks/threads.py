"""Two threads against one, for the same counted work on random bays that it does not prove."""

import argparse
from statistics import geometric_mean

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown
from premarshal.model.aim import SORT
from premarshal.solve import open_record, work_on
from premarshal.solving.settings import Settings

_SHAPES = [(5, 8, 30, 30), (8, 10, 64, 64), (10, 8, 62, 62), (16, 8, 103, 30), (20, 8, 128, 40)]


def _solve(instance: pm.Instance, threads: int, work: float) -> pm.Result:
    settings = Settings("auto", None, threads, 2000, 0, None)
    return work_on(open_record(instance, SORT, settings, None), settings, work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=float, default=2e7, help="in states; about 8 s")
    work, rows, ratios = parser.parse_args().work, [], []
    for stacks, height, containers, priorities in _SHAPES:
        for each in pm.generate(
            stacks=stacks, height=height, containers=containers, priorities=priorities, count=20
        ):
            if (two := _solve(each, 2, work)).gap:
                one = _solve(each, 1, work)
                if (one.moves, one.lower_bound) != (two.moves, two.lower_bound):
                    raise SystemExit(f"the results for {each.name} differ")
                ratios += [one.seconds / two.seconds] * (stacks >= 8)
                figures = (
                    f"{x:.2f}" for x in (one.seconds, two.seconds, one.seconds / two.seconds)
                )
                rows.append([f"{stacks} × {height}, {containers}", *figures])
                break
    rows.append(["8 stacks or more, geometric mean", "", "", f"{geometric_mean(ratios):.2f}"])
    print(markdown(["stacks × tiers, containers", "one thread, s", "two, s", "speed-up"], rows))
    print(suites.machine())


if __name__ == "__main__":
    main()
