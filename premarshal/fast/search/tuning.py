"""Every tuned number of the search, with its reason. None of them can make a result wrong.

*Work* is counted in states of the exact search. Code reads a number as `tuning.NAME` when it needs
it, so a test can shrink a limit to force a rare path.
"""

from typing import NamedTuple

# --- How searches grow ---

WIDTH_GROWTH = 2.4  # from one pass or dive to the next, so the last takes over half of the time
WORK_GROWTH = 4  # from one try at a question to the next, so starting again wastes a third at most

# --- Who works when (schedule/scheduler.py) ---

TINY_BOUND = 24  # three stacks and a bound below this make a bay tiny
TINY_WORK = 300_000  # a tiny bay is left to the exact search for this long
# Stacks. With fewer, real moves beat refuges, and with more, a proof has too many cuts to try.
MIDDLING = range(5, 13)
NEAR_GAP = 8  # further from the bound, neither a dive nor a huge table of stacks pays

NARROW_LAYER_WORK = 4500  # of a first pass of the beam, for each move of the bound, at the most

# The beam's share is 1.
PROOF_SHARE = 1.4
WIDE = 10  # stacks; narrower bays more often end by proof, and wider ones by a dive
LAST_CEILING = 4  # times the share, for the proofs of such a bay once its gap is 1
REACH = 3  # beyond this gap, the shares of proofs and dives fall in proportion
DIVE_SHARE = 1.2
ANNEAL_SHARE, TARGET_ANNEAL = 0.06, 0.6  # for each move of the gap: near the bound, the beam wins
FAR_GAP = 20  # a larger gap changes the shares no more

# --- The race between the provers (schedule/turns.py) ---

CROWDED = 1.35  # stacks' worth of free slots; with fewer, real moves beat the relaxations
RACE_CREDIT = 100_000  # the favourite's, so that wins at trivial ceilings count little
RACE_FLOOR = 0.1  # of the leader's share, so that another can still overtake it

# --- Easy bays (schedule/fewest.py, relaxation/probe.py) ---

FIRST_PLAN_GRACE = 0.08  # seconds past the limit, so that even a limit of 0 yields a plan
PROBE_STATES = 1000  # some 20 ms, about what the first numpy layers would cost
PROBE_CUT_COST = 0.05  # in states, of trying the cuts of one stack
PROBE_PLANS = 16  # relaxed optima that we try to make real
PROBE_CONTAINERS = 200  # larger bays would need more states than plain Python can afford

# --- Passes of the beam (schedule/plans.py) ---


class Style(NamedTuple):
    """How a pass of the beam ranks its states."""

    trust: float = 1.0  # in the guide's estimate, beyond the bound
    spread: float = 0.05  # moves that a state counts worse for others of its kind
    thrift: float = 0.0  # moves that it counts better for each slot of supply that it has left
    built: int = 3  # moves are ranked cheaply, and only this many for each place are built
    salt: int = 0  # picks the noise that breaks near-ties


STYLES = (Style(1.0, 0.05), Style(0.75, 0.1), Style(1.0, 0.15), Style(0.85, 0.2))  # in turn
# Within REACH: the last few moves are often lost to a loose fit that the guide cannot see.
THRIFTY_STYLES = (Style(1.0, 0.1, 0.15), Style(0.5, 0.05, 0.3), Style(0.8, 0.15, 0.5))
FIRST_WIDTH_CELLS = 320  # a narrower layer would cost as much, in numpy's calls alone
CHECKPOINT_LAYERS = 100  # a long pass is finished greedily this often
CHECKPOINT_EXCESS = 1.15  # but only while the plan is this many times the bound
QUICK_WORK_PER_MOVE = 25_000  # a few narrow passes, for branch and price

# --- One pass (walk/beam.py) ---

YARD_HEIGHTS = range(4, 8)  # crowded bays of these and of middling width have a guide of their own
WIDE_STACKS, WIDE_HEIGHTS, WIDE_FILL = range(13, 25), range(5, 10), 0.72  # and so do such bays
BUILT_BESIDES = 6  # so that a beam of width 1 has a choice
NOISE = 0.02  # moves; makes passes differ
NEARLY_DIRECT = 0.35  # with fewer extra moves expected, a greedy finish is worth a try
STALL_PER_TIER = 3  # layers without progress before a pass gives up
BEAM_CHUNK_MOVES = 150_000  # a chunk's arrays stay in the cache
BEAM_CHUNK_CELLS = 24_000
BEAM_LAYER_WORK = 3000  # what one layer's numpy calls cost

# --- Proofs (schedule/proofs.py, walk/exhaustive.py, states/) ---

HUGE_TABLE = 3_000_000  # entries for one bay's children, at which the exact search awaits NEAR_GAP
TINY_STRIDE = 3  # ceilings that a tiny bay skips, since each costs numpy's calls anew
FEW_NEW_STACKS = 300  # an attempt that met fewer was mostly numpy's cost for each call
MAX_LAYER = 3_000_000  # states; more could not be merged between two looks at the clock
CHUNK_CHILDREN = 50_000  # a chunk stays in the cache, and ends within a look at the clock
CHUNK_WORK = 12_000_000  # likewise, in cells times labels, which the bounds cost in time and memory
CHUNK_MOVES = 4_000_000  # likewise, in moves tried
CHUNKS_AT_ONCE = 8  # in one turn
CHUNK_CALLS_WORK = 1500  # what one chunk's numpy calls cost
SORTED_AT_ONCE = 250_000  # states that are sorted within the cache
FIRST_STACKS = 1024  # that a table has room for; an easy bay meets no more
MAX_THRESHOLDS = 128  # of bound B2; more cost more than they prune

# --- Chosen cuts (cuts/) ---

# Bound B9 has a column for each of these. A top is penalised by 1 for each step that is above its
# share of the containers.
ROOM_STEPS = ((), (0.4,), (0.3, 0.7), (0.25, 0.55, 0.9))
ROOM_OUTDOES_CLEARING = 3  # where B9 gives more detours than this, B7 is dear and seldom adds any
STACKS_PER_WORK = 4  # a state of this many stacks costs as much as one of the exact search
CUTS_AT_ONCE = 10_000  # their bounds end within a look at the clock
MAX_CUT_CONTAINERS = 200  # the tables grow with the square of the labels
MAX_START_WORK = 150_000_000  # in cells times labels; more would outlast a look at the clock

# --- The relaxations (schedule/relaxing.py, relaxation/) ---

MAX_CELL_KINDS = 16_000  # larger tables would cost more than they could ever prove
CELLS_PER_WORK = 12  # a relaxed state of this many cells costs as much as a real one
CUT_AT_ONCE = 500  # while the states are fewer, cuts take no layers of their own
BRANCHINGS = 3  # piles that B7 pays for, before a state gets the benefit of the doubt
MAX_BRANCHING_CELLS = 1_500_000  # more would outlast a look at the clock

MAX_INTEGRAL = 140  # wrong containers; the integer program for more takes many seconds
MAX_DEADLOCKED = 400  # and so does the linear one for more than this
DEADLOCK_NODES = 300  # of one solve, so that it cannot keep the other tasks waiting
WORK_PER_CYCLE = 100  # far less than it costs: the bound should come first

WORK_PER_DIVE_STATE = 1000  # of a proof, before a dive looks whether its ceiling is feasible
DIVE_STACKS = range(5, 33)  # with fewer, real moves beat refuges; with more, a layer is too dear
FIRST_DIVE_WIDTH = 100
DIVE_CUTS_PER_STATE = 6  # a dive is this much wider while it chooses the cuts
DIVE_STYLE = Style(0.7, 0.7)  # the guide knows greedy play, which needs more moves than a dive
FINISHING_WIDTH = 40  # of the beam that finishes what a relaxed plan began
REALIZE_TRIES = 50  # what these do not find, more seldom do

# --- Crane time (schedule/timed.py, states/timed_moves.py, states/time_bound.py) ---

# The guide knows moves and not times, so it is trusted less, and more moves are built.
TIMED_STYLES = (Style(0.5, 0.05, built=7), Style(0.35, 0.03, built=7), Style(0.65, 0.1, built=7))
TIMED_MOVES_SHARE = 2.0  # the fewest moves are soon settled, and give the first good plan
TIMED_REACH = 1.5  # usual moves; within this gap a proof is likely
TIMED_PROOF_SHARES = (0.2, 2.0)  # out of reach, and within; the beam has 1
CEILINGS_PER_MOVE = 6  # proofs raise the ceiling by a usual move's time in this many steps
PRICE_RISES = (0, 0.1, 0.25, 0.5, 1, 1.5)  # for the latest label, in least moves
PRICE_COLUMNS = 8  # of bound T1; more cost more than they prune
TRAVEL_TO_COME = 0.6  # of the mean trip between two stacks: good plans choose near ones
DROP_TOLL = 0.3  # of a drop's time, in ranking moves

# --- Budgets (schedule/budgets.py) ---

LEAP_SHARE, EARLY_COST_SHARE = 0.5, 0.2  # the next count has 1, since it alone can prove the count
CHOICE_WORK = 2000  # setting up one ordinary problem
FIRST_CHOICE_WORK = 300_000  # about one narrow pass of the beam
CHOICES_REMEMBERED = 5000  # a few megabytes

# --- Shifts (yard/sharing.py, schedule/curve.py) ---

FIRST_TOLL = 1.3  # times the price that the first bounds suggest, which are too low
TOLL_GROWTH = 1.4  # from round to round at most, while the plans found do not fill the shift
FIRST_MARGIN = 0.3  # tolls; a pass looks this far past its best plan, as the toll may be wrong
FIRST_SHIFT_WIDTH, SHIFT_WIDTH_GROWTH = 24, 6
NEARLY_SORTED = 0.2  # of a bay's tolls; if a long plan leaves less, the ordinary search is asked
LONG_PLAN = 10  # moves; a pass finds the shorter plans that leave nothing by itself
SORTING_WORK = 2000  # that the ordinary search then gets, for each place of a pass's width
POLISHING_ROUNDS = 3  # after the proof, for fewer others in the way and less time

# --- Annealing (construct/anneal.py, schedule/plans.py) ---

HOT, COLD = 0.35, 0.12  # moves; a plan one move longer is taken with the chance exp(-1 / this)
FIRST_COOLING = 400  # changes; each later cooling is longer, so a short run is never left hot
COOLING_GROWTH = 1.6
RESHUFFLE = 0.7  # the chance of another order of moves first, which opens other routes
LONGEST_RUN, ANOTHER_RUN = 7, 0.35  # about five containers are out at a time
BASE_TOO = 0.2  # else a container that never moves could never start to
MOVES_TO_COME = 0.9  # expected of each container that is still out, to give up early
CHANGES_PER_TURN = 8

# --- Large bays (construct/fill.py) ---

FILL_FROM = 150  # containers; below, the builder alone is as good
FILL_LOOSENESS = 2.4  # a fit may waste this many times the labels that a free slot is worth
FILL_DIGGING = 0.005  # and counts this much looser for each container in its pile
FILL_ROOMY = 0.7  # a cleared stack needs this much of the labels that its free slots deserve
FILL_TALL = 2.0  # how much more a refuge's height counts than its top: low ones are cleared next
FILL_PATIENCE = 6  # heights' worth of moves without progress, before the builder takes over

# --- The coarse beam (construct/coarse_beam.py) ---

FIXINGS_TRIED = 4  # in each bay; the dearer ones hardly ever win
PLANS_MERGED = 20  # merging can change which plan is the shortest
MOVES_PER_WRONG, MOVES_PER_COVERING, MOVES_PER_DIRTY = 1.3, 0.4, 0.3  # its guess at what is to come
