from .convert.conversion import Conversion as Conversion
from .convert.converter import Converter as Converter
from .convert.restyling import (
    DependencyConverter as DependencyConverter,
    train_dependency_converter as train_dependency_converter,
)
from .convert.settings import Selection as Selection, Settings as Settings
from .convert.to_dependencies import to_dependencies as to_dependencies
from .convert.training import train_converter as train_converter
from .errors import FormatError as FormatError, HetconvError as HetconvError, ModelError as ModelError
from .evaluate.brackets import score_brackets as score_brackets
from .evaluate.dependencies import score_dependencies as score_dependencies
from .evaluate.rules.rule_file import read_rules as read_rules
from .evaluate.significance import compare_brackets as compare_brackets
from .experiments.curves import learning_curve as learning_curve
from .experiments.dependency_studies import run_dependency_study as run_dependency_study
from .experiments.niu2009.search import run_search as run_search
from .experiments.niu2009.settings import Search as Search
from .experiments.niu2009.tables import ExperimentData as ExperimentData, run_experiment as run_experiment
from .experiments.niu2009.trials import TrialFile as TrialFile
from .experiments.settings import DependencyData as DependencyData, DependencyStudy as DependencyStudy
from .experiments.zeman2008 import transfer_tables as transfer_tables
from .formats.brackets.writer import format_tree as format_tree
from .formats.conll.writer import write_dependencies as write_dependencies
from .formats.libraries import (
    from_nltk as from_nltk,
    from_pyconll as from_pyconll,
    to_nltk as to_nltk,
    to_pyconll as to_pyconll,
)
from .formats.read import read_dependencies as read_dependencies, read_trees as read_trees
from .formats.sentences import read_sentences as read_sentences
from .formats.write import write_trees as write_trees
from .learn.cluster.connection import on_cluster as on_cluster
from .normalising.normalise import normalise as normalise, propose_rewrites as propose_rewrites
from .normalising.tagsets.mapping import load_tag_set as load_tag_set, map_tags as map_tags
from .parsers.constituency.parser import Parse as Parse, PhraseParser as PhraseParser
from .parsers.constituency.training import train_parser as train_parser
from .parsers.dependency.parser import DependencyParser as DependencyParser
from .parsers.dependency.settings import DependencySettings as DependencySettings
from .parsers.dependency.training import train_dependency_parser as train_dependency_parser
from .parsers.settings import ParserSettings as ParserSettings
from .progress import Progress as Progress
from .self_training.dependencies import self_train_dependencies as self_train_dependencies
from .self_training.phrases import self_train as self_train
from .self_training.settings import (
    ConfidentSelfTraining as ConfidentSelfTraining,
    SelfTraining as SelfTraining,
)
from .transfer.glosses import learn_glosses as learn_glosses, read_glosses as read_glosses
from .transfer.parser import TransferredParser as TransferredParser
from .transfer.settings import TransferSettings as TransferSettings
from .transfer.training import TransferData as TransferData, transfer_parser as transfer_parser
from .trees.dependency import DependencyTree as DependencyTree, Sentence as Sentence
from .trees.phrase import Tree as Tree
from .version import __version__ as __version__
