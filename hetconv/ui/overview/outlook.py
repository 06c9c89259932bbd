"""When the team can stop: the goal, and the quality to expect of further hours."""

import numpy as np
import streamlit as st

from hetconv.ui.overview.curve import show_curve
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.session import widget_key
from hetconv.ui.shell.streamlit_internals import DeltaGenerator
from hetconv.ui.widgets.plain import errors_in_place, notice, remark
from hetconv.workspace.audit.estimation import Estimate
from hetconv.workspace.audit.forecast import Forecast, project_forecast
from hetconv.workspace.audit.goal import Goal, Measure, read_goal, set_goal
from hetconv.workspace.audit.outcomes import Outcomes
from hetconv.workspace.review.pace import pace
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_NAMES = {Measure.FINISHED: "Finished, %", Measure.F1: "F1"}
_USUAL_GOAL = Goal(Measure.FINISHED, 90)
_POINTS = 120


def choose_goal(project: Project) -> None:
    goal = read_goal(project)
    # The keys follow the goal, since a colleague may change it.
    shown, key = goal or _USUAL_GOAL, widget_key(f"goal_{goal}")
    with st.popover("Goal", icon=":material/flag:", key=key), st.form(f"{key}_form", border=False):
        index = list(Measure).index(shown.measure)
        measure = st.radio("Measure", Measure, index, _NAMES.__getitem__, horizontal=True)
        percent = st.number_input("At least", 1.0, 100.0, float(shown.percent), 1.0, "%g")
        with st.container(horizontal=True):
            is_set = st.form_submit_button("Set the goal", type="primary")
            is_dropped = goal is not None and st.form_submit_button("Drop it")
        if is_set or is_dropped:
            with errors_in_place():
                require_lead()
                set_goal(project, Goal(measure, percent) if is_set else None)
                st.rerun()


def show_outlook(project: Project, outcomes: Outcomes, found: Estimate, beside: DeltaGenerator) -> None:
    """The plot goes here, and its words `beside` it."""
    goal, speed = read_goal(project), pace(project.whole)
    forecast = project_forecast(outcomes, found, speed)
    _plot(forecast, goal)
    with beside:
        if goal:
            _distance(forecast, goal)
        remark(
            f"The hours are at the pace of the last {counted(speed.reviews, 'timed review')}."
            if speed.reviews
            else "The hours are at an assumed pace, until more reviews have been timed."
        )


def _distance(forecast: Forecast, goal: Goal) -> None:
    trees, fewest, most = forecast.remaining(goal)
    if not most:
        notice(f"The goal of {goal} is reached, even at the low end of the interval.", "success")
    elif not trees:
        work = f"{counted(most, 'more tree')} ({_hours(forecast, most)})"
        notice(f"The goal of {goal} is probably reached. About {work} would make that sure.")
    else:
        spread = f" ({fewest:,} to {most:,})" * (fewest < most)
        notice(f"To reach {goal}: about {counted(trees, 'more tree')}{spread}, or {_hours(forecast, trees)}.")


def _hours(forecast: Forecast, trees: int) -> str:
    hours = float(forecast.hours[trees])
    return counted(round(hours), "hour") if hours >= 2 else counted(max(round(60 * hours), 1), "minute")


def _plot(forecast: Forecast, goal: Goal | None) -> None:
    measure = goal.measure if goal else Measure.FINISHED
    trees = np.unique(np.linspace(0, len(forecast.hours) - 1, _POINTS).round().astype(int))
    hours, quality = forecast.hours[trees].tolist(), forecast.quality[measure][:, trees].tolist()
    notes = [
        f"{value:.1f} after {time:.1f} hours, {counted(count, 'tree')}"
        for value, time, count in zip(quality[0], hours, trees.tolist(), strict=True)
    ]
    titles = "Further hours of review, in the queue's order", _NAMES[measure]
    show_curve(hours, quality, notes, titles=titles, goal=goal.percent if goal else None, key="outlook")
