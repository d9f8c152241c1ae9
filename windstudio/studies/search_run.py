"""One run of the optimiser on a project, which takes steps and keeps their layouts and history."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from windstudio.document.layout import Layout
from windstudio.document.project import Project
from windstudio.document.search import Convergence, Variant
from windstudio.engine.metrics.scoring import SCORES
from windstudio.engine.search import methods
from windstudio.engine.search.chains import Budget, Found
from windstudio.engine.search.problem import Design, Goal, Problem
from windstudio.engine.search.terrain import survey
from windstudio.errors import InputError
from windstudio.studies.evaluation import evaluate
from windstudio.studies.farm_model import require_turbines
from windstudio.studies.figures import FIGURES
from windstudio.studies.scorer import prepare
from windstudio.studies.siting import bounded, site_of, violation_warnings, violations_of
from windstudio.task import Task

# Each objective's figure, and whether it is to be raised or lowered.
OBJECTIVES = {
    name: (key, FIGURES[key].better)
    for name, key in {
        "aep": "aep_gwh",
        "vop": "vop",
        "robustness": "r_overall",
        "r-short": "r_short",
        "r-long": "r_long",
        "coe": "coe_per_kwh",
        "coe-uncertainty": "coe_uncertainty",
        "cvar": "cvar_mw",
    }.items()
}
_SCREENING = 0.4  # of a step's budget, to find the best type for the whole farm
_HISTORY_POINTS = 400
_MOST_MATCHED = 500  # matching takes cubic time

Searcher = Callable[..., Found]  # with the arguments of `methods.search`


@dataclass(frozen=True, eq=False)
class Sighting:
    """A glimpse of a run that is under way."""

    step: str
    layout: Layout
    convergence: Convergence


def origin_of(project: Project) -> tuple[float, float]:
    return float(round(project.layout.x_m.mean())), float(round(project.layout.y_m.mean()))


def problem_of(project: Project, objective: str, figures: Iterable[str] = ()) -> Problem:
    """A project with a boundary as the optimisers see it, with a start that keeps its rules.

    `figures` are any that must be scored besides the objective and the requirements.
    """
    require_turbines(project)
    layout, (key, sign) = project.layout, OBJECTIVES[objective]
    free = np.flatnonzero(~layout.locked)
    if not len(free):
        raise InputError("Every turbine is locked, so there is nothing to move. Unlock some.")
    fixed = project.replace(layout=layout.without(free.tolist()))
    if broken := violation_warnings(fixed.layout, violations_of(fixed)):
        raise InputError(
            f"Locked turbines break the site's rules. {' '.join(broken)} Move or unlock them."
        )
    goal, keys = Goal.of(SCORES.index(key), sign), [key, *figures]
    for rule in project.requirements:
        low = -math.inf if rule.at_least is None else rule.at_least
        goal = goal.within(
            SCORES.index(rule.figure), low, math.inf if rule.at_most is None else rule.at_most
        )
        keys.append(rule.figure)
    model, scorer = prepare(project, keys)
    origin = origin_of(project)
    terrain = survey(site_of(project, origin))
    if terrain is None:
        raise InputError("The exclusions and the setback leave no ground to build on. Reduce them.")
    position = np.array([layout.x_m - origin[0], layout.y_m - origin[1]])
    each = project.settings.optimize.types == "each"
    kinds = np.array(candidate_types(project) if each else [], np.int64)
    problem = methods.repaired(
        Problem(model, scorer, terrain, goal, position, layout.type_index.copy(), free, kinds)
    )
    if problem is None:
        raise InputError(
            f"No way was found to fit {len(layout)} turbines on {terrain.area / 1e6:.3g} km² at a "
            "spacing of "
            f"{project.settings.layout.min_spacing_d:g} D. Remove some, enlarge the site, or "
            "lower layout.min_spacing_d."
        )
    if not model.free_power_kw.any():
        raise InputError(
            "The turbines yield nothing in this wind, so no layout is better than another. Check "
            "the wind's unit and height."
        )
    for key in keys:
        if math.isnan(problem.start.scores[SCORES.index(key)]):
            raise InputError(
                f"{FIGURES[key].label} cannot be computed for this project. {FIGURES[key].help}"
            )
    return problem


def candidate_types(project: Project) -> list[int]:
    return [kind for kind, turbine in enumerate(project.turbine_types) if turbine.candidate]


class Run:
    def __init__(
        self,
        project: Project,
        objectives: list[str],
        budget: Budget,
        task: Task,
        searcher: Searcher | None,
    ) -> None:
        self.project, self.warnings = bounded(project)
        self.settings, self._task = project.settings.optimize, task
        self._budget, self._search = budget, searcher or methods.search
        self.kept: list[Variant] = []
        self.evaluations, self.seconds, self._done = 0, 0.0, 0.0
        task.report(0, "Preparing; the first run with a wake model compiles it")
        self._problem = problem_of(
            self.project, objectives[0], [OBJECTIVES[o][0] for o in objectives]
        )
        if violations_of(self.project).any:
            self.warnings.append(
                "The starting layout broke the site's rules, and was repaired first."
            )
        methods.compile_method(self.settings.method, self._problem)

    def figure(self, design: Design, objective: str) -> float:
        return float(design.scores[SCORES.index(OBJECTIVES[objective][0])])

    def layout_of(self, design: Design) -> Layout:
        """Turbines are matched to the nearest new spots, so that names stay near where they
        were.
        """
        from scipy.optimize import linear_sum_assignment

        old, free = self.project.layout, self._problem.free
        spots = design.position[:, free] + np.array(origin_of(self.project))[:, None]
        order = np.arange(len(free))
        if len(free) <= _MOST_MATCHED:
            cost = (old.x_m[free, None] - spots[0]) ** 2 + (old.y_m[free, None] - spots[1]) ** 2
            other_type = old.type_index[free, None] != design.kind[free]
            order = linear_sum_assignment(cost + len(free) * cost.max() * other_type)[1]
        x_m, y_m = spots[:, order]
        return old.with_rows(free.tolist(), x_m=x_m, y_m=y_m, type_index=design.kind[free][order])

    def step(
        self,
        name: str,
        objective: str,
        share: float,
        start: Design | None = None,
        bound: tuple[str, float] | None = None,
        weights: dict[str, float] | None = None,
        required: bool = True,
    ) -> Design:
        """Spend a `share` of the budget on an objective, and keep the result as a variant.

        `bound` holds another objective to a value or better. Unless `required`, the project's
        requirements are set aside. `weights` replace those of the robustness.
        """
        key, sign = OBJECTIVES[objective]
        problem, goal = self._problem, Goal.of(SCORES.index(key), sign)
        if required:
            goal = goal._replace(low=problem.goal.low, high=problem.goal.high)
        if bound:
            other, better = OBJECTIVES[bound[0]]
            limits = (bound[1], math.inf) if better > 0 else (-math.inf, bound[1])
            goal = goal.within(SCORES.index(other), *limits)
        if weights:
            reweighted = self.project.with_settings(
                {f"robustness.{n}": w for n, w in weights.items()}
            )
            problem = problem_of(reweighted, objective)
        problem = replace(problem, goal=goal)
        if start and (seeded := problem.starting_from(start)).start.merit > problem.start.merit:
            problem = seeded

        history = _History(self, name, key)
        if self.settings.types == "farm" and len(rivals := self._one_type_each(problem)) > 0:
            trials = [
                self._spend(rival, share * _SCREENING / len(rivals), history) for rival in rivals
            ]
            problem = problem.starting_from(
                max([problem.start, *trials], key=lambda design: design.merit)
            )
            share *= 1 - _SCREENING
        best = self._spend(problem, share, history)
        self.kept.append(
            Variant(
                name=name,
                layout=self.layout_of(best),
                run=self.settings,
                convergence=history.convergence(),
            )
        )
        return best

    def _one_type_each(self, problem: Problem) -> list[Problem]:
        rivals = []
        for kind in candidate_types(self.project):
            rival = methods.repaired(
                replace(problem, kind=np.where(self.project.layout.locked, problem.kind, kind))
            )
            rivals += [rival] if rival else []
        return rivals

    def _spend(self, problem: Problem, share: float, history: "_History") -> Design:
        settings, budget = self.settings, self._budget.part(share)
        left_s = (
            self._budget.seconds * (self._done + share) - self.seconds
        )  # steps overrun a little
        budget = replace(budget, seconds=max(left_s, budget.seconds / 4))

        def watch(found: Found, progress: float) -> None:
            self._task.partial(
                history.note(found.best, self.evaluations + found.evaluations, hurried=True)
            )
            self._task.report(self._done + share * progress, history.summary)

        history.note(problem.start, self.evaluations)
        found = self._search(
            problem,
            settings.method,
            budget,
            settings.seed,
            self._task,
            settings.chains,
            watch,
        )
        self.evaluations += found.evaluations
        self.seconds += found.seconds
        self._done += share
        history.note(found.best, self.evaluations)
        return found.best


class _History:
    """The best design of one step, over its course."""

    def __init__(self, run: Run, name: str, key: str) -> None:
        self._run, self._name, self._key = run, name, key
        self._best: Design | None = None
        self._layout, self.summary = run.project.layout, name
        self._next_s = 0.0
        self._rows: list[tuple[float, ...]] = []

    def note(self, design: Design, evaluations: int, hurried: bool = False) -> Sighting:
        """Rescoring a large farm is slow; when `hurried`, it gets a tenth of the time at most."""
        figures, began = self._rows[-1][1:] if self._rows else (), time.perf_counter()
        due = not hurried or began > self._next_s
        if self._best is None or (due and design.merit > self._best.merit):
            self._best, self._layout = design, self._run.layout_of(design)
            result = evaluate(self._run.project.replace(layout=self._layout))
            figures = (
                float(design.scores[SCORES.index(self._key)]),
                result.mean_power_mw,
                result.vop,
            )
            shown = FIGURES[self._key].text(figures[0], self._run.project.settings.cost.currency)
            self.summary = f"{self._name}: {shown}"
            self._next_s = began + 10 * (time.perf_counter() - began)
        elif len(self._rows) > 1 and self._rows[-2][1:] == figures:
            self._rows.pop()  # a level stretch needs only its ends
        self._rows.append((evaluations, *figures))
        if len(self._rows) > _HISTORY_POINTS:
            del self._rows[1:-1:2]
        return Sighting(self._name, self._layout, self.convergence())

    def convergence(self) -> Convergence:
        counts, objective, power, vop = np.array(self._rows).T
        return Convergence.make(
            figure=self._key, evaluations=counts, objective=objective, mean_power_mw=power, vop=vop
        )
