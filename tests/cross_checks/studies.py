"""Made-up studies in which the truth is known. No number here is a measurement.

The truth runs in a straight line from Jaky's pressure to Rankine's as the wall moves, times a
factor for each wall. Each plug-in is out by a factor on each wall and quantity, and refuses some
of the walls.
"""

import inspect
import math
import random
from dataclasses import dataclass

import tomlkit
from support import write

UNITS = {"thrust_horizontal": "kN/m", "moment": "kN*m/m", "height": "m"}
LOADS = ("pressure", "thrust_horizontal", "moment")
STAGES = (0.0, 0.001, 0.002, 0.004)
CELLS = (0.2, 0.4, 0.6, 0.6, 0.9)  # over the height; two cells share a depth
FOLLOWERS = {"stepper", "mobilised", "Staged program"}

PLUGIN = """
import math
from functools import partial
from earthbench.solvers import Domain, Method, NotApplicable, Profile, Result

def theory(errors, furthest, case):
    height, moved = case.wall.height, case.wall.displacement
    if height not in errors or (moved or 0) > furthest:
        raise NotApplicable("it refuses this wall")
    foot = gradient(case.state, case.layers[0].phi, moved) * height
    own = {name: foot * math.exp(BIASES[height] + error) for name, error in errors[height].items()}
    thrust = own["thrust_horizontal"] * height / 2
    if "pressure" not in own:
        return Result(thrust_horizontal=thrust)
    moment, profile = own["moment"] * height**2 / 6, Profile([0, height], [0, own["pressure"]])
    return Result(thrust_horizontal=thrust, moment=moment, height=moment / thrust, profile=profile)

def method(name, errors, furthest=0):
    domain = Domain(("active", "passive"), ("a wall displacement",) if furthest else ())
    return Method(name, partial(theory, errors, furthest), "Made up", "Made up", domain)
"""


def gradient(state, phi, moved):
    """The pressure over the depth."""
    rest = 1 - math.sin(math.radians(phi))
    limit = math.tan(math.radians(45 + (phi if state == "passive" else -phi) / 2)) ** 2
    share = 1 if moved is None else moved / 0.004
    return 16 * (rest + share * (limit - rest))


@dataclass
class Wall:
    dataset: str
    id: str
    group: str
    state: str
    height: float
    phi: float
    stages: tuple
    bias: float

    def truth(self, quantity, moved, depth=None):
        slope = gradient(self.state, self.phi, moved) * math.exp(self.bias)
        if quantity == "pressure":
            return slope * depth
        loads = {"thrust_horizontal": self.height**2 / 2, "moment": self.height**3 / 6}
        return slope * loads[quantity] if quantity in loads else self.height / 3


class Study:
    """Writes a study into a folder. Its theory "mine" can then be changed."""

    def __init__(self, folder, seed, tests=6):
        self.folder, self.path, self.draw = folder, folder / "study.toml", random.Random(seed)
        self.walls = [self._wall(number) for number in range(tests)]
        self.groups = {(each.dataset, each.id): each.group for each in self.walls}
        self.states = {(each.dataset, each.id): each.state for each in self.walls}
        self.errors = {
            "mine": self._errors(LOADS, 0.85),
            "stepper": self._errors(LOADS, 0.7),
            "thrust-only": self._errors(["thrust_horizontal"], 0.6),
        }
        self.furthest = self.draw.choice([0.0015, 0.004, 0.004])
        self.datasets = sorted({each.dataset for each in self.walls})
        for name in self.datasets:
            self._write_dataset(name)
        self._write_plugin()
        built_in = self.draw.choice([[], ["rankine"], ["mobilised"], ["at-rest", "rankine"]])
        self.methods = [*self.errors, *self.draw.choice([[], ["twin"]]), *built_in]
        self.draw.shuffle(self.methods)
        keys = {"datasets": ["data"], "only": self.datasets, "plugins": ["theory.py"]}
        write(self.path, tomlkit.dumps({**keys, "methods": self.methods}))

    def change(self, kind):
        """Halve each error of "mine" if the change "helps", and double it if it "harms".

        One that does "both" also leaves some alone, moves some by a hair, and gives up a wall.
        """
        scales = {"helps": [0.5], "harms": [2], "both": [0.5, 0.5, 2, 2, -1.1, 1, 1.0001]}[kind]
        mine = self.errors["mine"]
        self.errors["mine"] = {
            height: {name: error * self.draw.choice(scales) for name, error in own.items()}
            for height, own in mine.items()
        }
        if kind == "both" and len(mine) > 2:
            del self.errors["mine"][max(mine)]
        self._write_plugin()

    def _wall(self, number):
        choice = self.draw.choice
        state = choice(["active", "active", "passive"])
        stages = choice([(None,), (None,), STAGES, STAGES, (*STAGES[:2], None), STAGES[:3]])
        place = choice(["one", "two"]), f"t{number}", choice(["box", "box", "pit", "drum"])
        phi, bias = choice([30.0, 34.0, 38.0]), self._error()
        return Wall(*place, state, 1 + number / 4, phi, stages, bias)

    def _errors(self, quantities, share):
        """The log of each factor, by the wall's height. Each is well above the readings' noise."""
        walls = [self.walls[0], *(w for w in self.walls[1:] if self.draw.random() < share)]
        return {each.height: {name: self._error() for name in quantities} for each in walls}

    def _error(self):
        return self.draw.choice([-1, 1]) * self.draw.uniform(0.15, 0.5)

    def _write_plugin(self):
        mine, stepper, thrusts = self.errors.values()
        twin = {h: {name: e + 2e-5 for name, e in own.items()} for h, own in thrusts.items()}
        methods = [
            f"BIASES = { {each.height: each.bias for each in self.walls} }",
            f"MINE = method('mine', {mine})",
            f"STEPPER = method('stepper', {stepper}, {self.furthest})",
            f"THRUSTS = method('thrust-only', {thrusts})",
            f"TWIN = method('twin', {twin})",
        ]
        write(self.folder / "theory.py", "\n".join([PLUGIN, inspect.getsource(gradient), *methods]))

    def _write_dataset(self, name):
        measured = {key: {"origin": "measured"} for key in ("unit_weight", "phi", "delta")}
        head = {"format": 1, "title": name, "made_up": True, "source": {"citation": "Made up"}}
        tests = [self._test(each) for each in self.walls if each.dataset == name]
        text = tomlkit.dumps({**head, "parameters": measured, "tests": tests})
        write(self.folder / "data" / name / "dataset.toml", text)

    def _test(self, wall):
        draw, profiles, observations = self.draw, [], []
        quantities = [draw.choice(LOADS), *draw.sample([*LOADS, "height"], 2)]
        for quantity in dict.fromkeys(quantities):
            for moved in wall.stages:
                if quantity == "pressure":
                    profiles.append(self._profile(wall, moved, CELLS, 0.0, 0.02))
                else:
                    value = wall.truth(quantity, moved) * draw.uniform(0.98, 1.02)
                    entry = {"quantity": quantity, "value": value, "unit": UNITS[quantity]}
                    observations.append(entry | _dated(moved))
        # Another program's results span only some of the depths, and some of the stages.
        programs = {"Part program": [None]} if wall.stages != STAGES[:3] else {}
        programs |= {"Staged program": STAGES[1::2]} if len(wall.stages) > 1 else {}
        for program, stages in programs.items():
            if "pressure" in quantities and draw.random() < 0.6:
                span, error = draw.choice([(0.1, 0.5), (0.5, 1), (1, 0.3)]), self._error()
                for moved in stages:
                    entry = self._profile(wall, moved, span, error, 0.2)
                    profiles.append(entry | {"computed_by": program})
        soil = {"unit_weight": 16.0, "phi": wall.phi}
        case = {"state": wall.state, "wall": {"height": wall.height}, "layers": [soil]}
        test = {"id": wall.id, "group": wall.group, "case": case}
        test |= {"limit": STAGES[-1]} if wall.stages == STAGES else {}
        return test | {"profiles": profiles, "observations": observations}

    def _profile(self, wall, moved, shares, error, noise):
        lines = ["depth,pressure"]
        for depth in (share * wall.height for share in shares):
            factor = math.exp(error + self.draw.uniform(-noise, noise))
            lines.append(f"{depth:.6g},{wall.truth('pressure', moved, depth) * factor}")
        folder = self.folder / "data" / wall.dataset
        file = write(folder / f"{len(list(folder.glob('*.csv')))}.csv", "\n".join(lines))
        return {"file": file.name, "length_unit": "m", "pressure_unit": "kPa"} | _dated(moved)


def _dated(moved):
    return {"obtained": "derived"} | ({} if moved is None else {"displacement": moved})
