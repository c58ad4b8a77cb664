"""Work orders for 20 and 40 ft containers, carried out in a model of the whole block."""

import csv
import random

import pytest

import premarshal as pm
from tests.helpers import ROOT

HEADER = "Container,Block,Bay,Row,Tier,Size,Priority\n"


class Block:
    """The yard as columns of 20 ft spaces, each a list of container numbers from the ground."""

    def __init__(self, path):
        self.spaces, self.boxes = {}, {}
        for line in sorted(csv.DictReader(path.read_text().splitlines()), key=lambda x: x["Tier"]):
            self.boxes[line["Container"]] = int(line["Bay"]), line["Size"]
            for column in self.columns(line["Container"], line["Row"]):
                column.append(line["Container"])

    def columns(self, number, row):
        bay, size = self.boxes[number]
        bays = (bay - 1, bay + 1) if size == "40" and bay % 2 == 0 else (bay,)
        return [self.spaces.setdefault((each, row), []) for each in bays]

    def move(self, line, height):
        number = line["container"]
        for column in self.columns(number, line["from_row"]):
            assert (str(len(column)), column.pop()) == (line["from_tier"], number)
        for column in self.columns(number, line["to_row"]):
            assert not column or self.boxes[column[-1]] == self.boxes[number]
            column.append(number)
            assert len(column) == int(line["to_tier"]) <= height


def carry_out(path, rng, **options):
    """The bays' orders, interleaved at random."""
    bays, order = pm.read_all(path, height=4, **options), path.with_name("order.csv")
    results = pm.solve_many(bays, workers=1)
    pm.write(order, bays, results)
    lines = [line for line in csv.DictReader(order.read_text().splitlines()) if line["step"]]
    for _ in range(4):
        block, queues = (
            Block(path),
            {bay.name: [x for x in lines if x["bay"] == bay.name] for bay in bays},
        )
        for line in rng.sample(lines, len(lines)):
            block.move(queues[line["bay"]].pop(0), 4)
    return bays, results


@pytest.mark.parametrize("options", [{}, {"rows": 6}, {"rows": 8}])
def test_the_sample_block(file, options):
    path = file((ROOT / "tests/data/inputs/lengths.csv").read_text(), "block.csv")
    bays, results = carry_out(path, random.Random(0), **options)
    assert [bay.name for bay in bays] == ["A-01", "A-02", "A-03", "A-07-20ft", "A-07-40ft"]
    assert [result.status for result in results].count("optimal") >= 4  # bay 02 has two rows
    assert any("given the rows 1, 3, 5," in note for note in bays[3].notes)


def test_random_blocks_with_mixed_stacks(file):
    moves = 0
    for seed in range(60):
        rng, places = random.Random(seed), []
        for bay, row in ((bay, row) for bay in (2, 6) for row in range(1, 8)):
            short = [rng.randint(0, 3) for _ in "ab"] if rng.random() < 0.5 else [0, 0]
            long = rng.randint(0, 4 - short[0]) * (short[0] == short[1])
            places += [(bay + d, row, t + 1, 20) for d, n in zip((-1, 1), short) for t in range(n)]
            places += [(bay, row, short[0] + t + 1, 40) for t in range(long)]
        lines = (
            f"C{n},A,{b},{r},{t},{size},{rng.randint(1, 4)}\n"
            for n, (b, r, t, size) in enumerate(places)
        )
        _, results = carry_out(file(HEADER + "".join(lines), "block.csv"), rng, rows=7)
        moves += sum(len(result.moves or ()) for result in results)
    assert moves > 300


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("ISO", ("22G1", "45G1", "L5G1")),
        ("Equipment kind", ("22GP", "45GP", "L5GP")),
        ("Type", ("20DV", "40HC", "45HC")),
        ("Length (ft)", ("20'", "40 ft", "45.0")),
    ],
)
def test_spellings_of_lengths(file, name, sizes):
    lines = "".join(f"7,{row},1,{size},1\n" for row, size in enumerate(sizes, 1))
    bays = pm.read_all(file(f"Bay,Row,Tier,{name},Seq\n{lines}"), height=2)
    assert [bay.name for bay in bays] == ["7-20ft", "7-40ft", "7-45ft"]


def test_a_fault_spreads_to_the_bays_that_share_its_space(file):
    text, errors = HEADER + "a,A,1,1,1,20,1\nb,A,2,1,1,40,1\nc,A,3,2,1,20,1\nd,A,5,1,1,20,1\n", []
    assert [b.name for b in pm.read_all(file(text), height=2, on_error=errors.append)] == ["A-5"]
    assert "line 2: the container shares its space with that of line 3" in str(errors[0])
    assert "shares its space with bay 2" in str(errors[2])


def test_bays_that_are_just_numbered_on_do_not_overlap(file):
    bays = pm.read_all(file(HEADER + "a,A,1,1,1,40,1\nb,A,2,1,1,40,1\n"), height=2)
    assert [bay.bay for bay in bays] == [pm.Bay([[1]], 2)] * 2


def test_even_and_odd_bays_without_lengths_get_a_warning(file):
    for other, warned in ((2, True), (3, False)):
        bay, _ = pm.read_all(file(f"Bay,Row,Tier,Seq\n1,1,1,1\n{other},2,1,1\n"), height=2)
        assert any(note.startswith("warning") for note in bay.notes) == warned


def test_a_container_in_two_bays_is_not_planned_twice_in_silence(file):
    text = HEADER + "TSTU1234567,A,1,1,1,40,1\nTSTU1234567,A,3,1,1,40,1\n"
    with pytest.raises(pm.InputError, match="line 3: TSTU1234567 is also listed in line 2"):
        pm.read_all(file(text), height=2)
    assert "two bays" in pm.read_all(file(text.replace(",40,", ",20,")), height=2)[0].notes[-1]
