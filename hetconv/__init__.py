"""Convert a dependency treebank into your own phrase-structure scheme.

The names in `__all__` are the public API. Every other module may change between releases.
"""

import importlib
from typing import TYPE_CHECKING

from hetconv.version import __version__

if TYPE_CHECKING:
    from hetconv.adapt.curves import learning_curve
    from hetconv.adapt.dependency_self_training import self_train_dependencies
    from hetconv.adapt.dependency_studies.running import run_dependency_study
    from hetconv.adapt.dependency_studies.settings import DependencyData, DependencyStudy
    from hetconv.adapt.experiments import ExperimentData, run_experiment
    from hetconv.adapt.normalising import normalise, propose_rewrites
    from hetconv.adapt.search import run_search
    from hetconv.adapt.self_training import self_train
    from hetconv.adapt.settings import ConfidentSelfTraining, Search, SelfTraining
    from hetconv.adapt.tagsets.mapping import load_tag_set, map_tags
    from hetconv.adapt.transfer.experiments import transfer_tables
    from hetconv.adapt.transfer.glosses import learn_glosses, read_glosses
    from hetconv.adapt.transfer.parser import TransferredParser
    from hetconv.adapt.transfer.settings import TransferSettings
    from hetconv.adapt.transfer.training import TransferData, transfer_parser
    from hetconv.adapt.trials import TrialFile
    from hetconv.convert.conversion import Conversion
    from hetconv.convert.converter import Converter
    from hetconv.convert.restyling import DependencyConverter, train_dependency_converter
    from hetconv.convert.settings import Selection, Settings
    from hetconv.convert.to_dependencies import to_dependencies
    from hetconv.convert.training import train_converter
    from hetconv.errors import FormatError, HetconvError, ModelError
    from hetconv.evaluate.brackets import score_brackets
    from hetconv.evaluate.dependencies import score_dependencies
    from hetconv.evaluate.significance import compare_brackets
    from hetconv.formats.brackets import format_tree, write_trees
    from hetconv.formats.conll_writer import write_dependencies
    from hetconv.formats.libraries import from_nltk, from_pyconll, to_nltk, to_pyconll
    from hetconv.formats.read import read_dependencies, read_trees
    from hetconv.formats.sentences import read_sentences
    from hetconv.learn.cluster.connection import on_cluster
    from hetconv.parsers.dependency.parser import DependencyParser
    from hetconv.parsers.dependency.settings import DependencySettings
    from hetconv.parsers.dependency.training import train_dependency_parser
    from hetconv.parsers.parser_training import train_parser
    from hetconv.parsers.phrase_parser import Parse, PhraseParser
    from hetconv.parsers.settings import ParserSettings
    from hetconv.progress import Progress
    from hetconv.trees.dependency import DependencyTree, Sentence
    from hetconv.trees.phrase import Tree

__all__ = [
    "ConfidentSelfTraining",
    "Conversion",
    "Converter",
    "DependencyConverter",
    "DependencyData",
    "DependencyParser",
    "DependencySettings",
    "DependencyStudy",
    "DependencyTree",
    "ExperimentData",
    "FormatError",
    "HetconvError",
    "ModelError",
    "Parse",
    "ParserSettings",
    "PhraseParser",
    "Progress",
    "Search",
    "Selection",
    "SelfTraining",
    "Sentence",
    "Settings",
    "TransferData",
    "TransferSettings",
    "TransferredParser",
    "Tree",
    "TrialFile",
    "__version__",
    "compare_brackets",
    "format_tree",
    "from_nltk",
    "from_pyconll",
    "learn_glosses",
    "learning_curve",
    "load_tag_set",
    "map_tags",
    "normalise",
    "on_cluster",
    "propose_rewrites",
    "read_dependencies",
    "read_glosses",
    "read_sentences",
    "read_trees",
    "run_dependency_study",
    "run_experiment",
    "run_search",
    "score_brackets",
    "score_dependencies",
    "self_train",
    "self_train_dependencies",
    "to_dependencies",
    "to_nltk",
    "to_pyconll",
    "train_converter",
    "train_dependency_converter",
    "train_dependency_parser",
    "train_parser",
    "transfer_parser",
    "transfer_tables",
    "write_dependencies",
    "write_trees",
]

# Modules load on first use, because numba takes longer to import than `hetconv --help` may.
_MODULES = {
    "adapt.curves": ("learning_curve",),
    "adapt.dependency_self_training": ("self_train_dependencies",),
    "adapt.dependency_studies.running": ("run_dependency_study",),
    "adapt.dependency_studies.settings": ("DependencyData", "DependencyStudy"),
    "adapt.experiments": ("ExperimentData", "run_experiment"),
    "adapt.normalising": ("normalise", "propose_rewrites"),
    "adapt.search": ("run_search",),
    "adapt.self_training": ("self_train",),
    "adapt.settings": ("ConfidentSelfTraining", "Search", "SelfTraining"),
    "adapt.tagsets.mapping": ("load_tag_set", "map_tags"),
    "adapt.transfer.experiments": ("transfer_tables",),
    "adapt.transfer.glosses": ("learn_glosses", "read_glosses"),
    "adapt.transfer.parser": ("TransferredParser",),
    "adapt.transfer.settings": ("TransferSettings",),
    "adapt.transfer.training": ("TransferData", "transfer_parser"),
    "adapt.trials": ("TrialFile",),
    "convert.conversion": ("Conversion",),
    "convert.converter": ("Converter",),
    "convert.restyling": ("DependencyConverter", "train_dependency_converter"),
    "convert.settings": ("Selection", "Settings"),
    "convert.to_dependencies": ("to_dependencies",),
    "convert.training": ("train_converter",),
    "errors": ("FormatError", "HetconvError", "ModelError"),
    "evaluate.brackets": ("score_brackets",),
    "evaluate.dependencies": ("score_dependencies",),
    "evaluate.significance": ("compare_brackets",),
    "formats.brackets": ("format_tree", "write_trees"),
    "formats.conll_writer": ("write_dependencies",),
    "formats.libraries": ("from_nltk", "from_pyconll", "to_nltk", "to_pyconll"),
    "formats.read": ("read_dependencies", "read_trees"),
    "formats.sentences": ("read_sentences",),
    "learn.cluster.connection": ("on_cluster",),
    "parsers.dependency.parser": ("DependencyParser",),
    "parsers.dependency.settings": ("DependencySettings",),
    "parsers.dependency.training": ("train_dependency_parser",),
    "parsers.parser_training": ("train_parser",),
    "parsers.phrase_parser": ("Parse", "PhraseParser"),
    "parsers.settings": ("ParserSettings",),
    "progress": ("Progress",),
    "trees.dependency": ("DependencyTree", "Sentence"),
    "trees.phrase": ("Tree",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module(f"hetconv.{module}"), name)
        raise AttributeError(f"module 'hetconv' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
