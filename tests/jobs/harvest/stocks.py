"""Stocks with targets and fisheries, on simulated counts."""

from jobs.harvest.advice import advise
from jobs.stocks.state import StockState
from tests.projects import RIVER, make_project, send, simulated_counts

FOOD = """
[stocks.river.fisheries.food]
name = "Food fishery"
targets = { all = 50 }
steps = [{ target = 150, chance = 0.75 }]
"""
TWO_CLASSES = {"large": 400, "small": 1000}


def spawners(**by_class):
    return '[stocks.river.targets]\non = "spawners"\n' + "".join(f"{k} = {v}\n" for k, v in by_class.items())


def stocked(folder, *settings, **counts):
    project = make_project(folder, RIVER + "\n".join(settings))
    send(project, simulated_counts(**counts))
    return project


def river(project):
    return project.settings.stock("river")


def advice_for(project, size_class="all", as_of=None, risk=None):
    return advise(StockState.load(project, river(project)), size_class, as_of, risk)


def remove(project, *rows):
    send(project, "date,fishery,size_class,kept,released\n" + "\n".join(rows) + "\n", source="removals.csv", again=True)
