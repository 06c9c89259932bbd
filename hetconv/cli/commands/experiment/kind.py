"""What `hetconv experiment` needs to know about each of its experiments."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

from hetconv.experiments.driver import Tables
from hetconv.progress import Progress


@dataclass(frozen=True, kw_only=True)
class Experiment:
    name: str
    help: str
    #: Its own options. Every experiment also has -o, as `output`.
    add_arguments: Callable[[argparse.ArgumentParser], None]
    #: The options that name files to read, one or several. They are never written over.
    inputs: tuple[str, ...]
    #: Gives each table with its name, which is written to NAME.md and NAME.csv as soon as it is made.
    run: Callable[[argparse.Namespace, Progress], Tables]
    #: The names of those tables. Empty for one table with the experiment's name.
    tables: tuple[str, ...] = ()
    #: The files that it keeps in the folder by itself.
    other_outputs: tuple[str, ...] = ()
