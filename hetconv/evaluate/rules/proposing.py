"""Proposes rules that a treebank keeps, and that its next trees are likely to keep too.

A rule's *risk* is the share of further right trees that it is expected to refuse. Rules become errors, the
most useful first, until their risks add up to a budget.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hetconv.evaluate.rules.checking import WARNING, Rule, RuleSet
from hetconv.trees.crossing import has_crossing, has_gap, loose_words, word_sets
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

_ERROR_BUDGET = 0.008
#: A basic rule that cannot be an error is a warning, unless its risk is above this and a few trees.
_WARNING_RISK, _WARNING_TREES = 0.01, 6
_SLIP_SHARE = 0.003
#: A habit needs this many cases, and a list of what may occur somewhere at most this many members.
_LEAST_CASES, _MOST_MEMBERS = 40, 12
#: Two of a rare label are seldom sisters anyway, so their never being so shows nothing.
_LEAST_SISTERS = 150
#: Labels come in bursts, as documents do. One that only a tenth of the treebank has counts as a rare one.
_BLOCKS = 10
#: Of a rule that has never been broken, this many trees are expected to break it in as many again.
_UNSEEN_TREES = 0.4
_IS_PHRASE, _IS_TAG = "< (* < *)", "< (* !< *)"
_PLAIN_NAME = re.compile(r"[A-Za-z][\w-]*")
_EDGE_NAME = re.compile(r"(?!(gap|unlinked)$)[\w+=:./-]+")

#: For each value, the numbers of the trees that have it, once for each case.
_Uses = defaultdict[str, list[int]]


class _Candidate(NamedTuple):
    rule: Rule
    #: How often the treebank could have broken it.
    cases: int
    #: The trees that would have been refused, had the rule been made without their part of the treebank.
    surprises: float = 0
    #: Whether any team would want it, if only as a warning.
    is_basic: bool = False


def propose_rules(target: Sequence[Tree]) -> list[Rule]:
    """No tree of `target` breaks an error among them."""
    survey = _Survey(target)
    candidates = [*_inventories(survey), *_links(survey), *_sisters(survey), *_local_habits(survey)]
    candidates = list({one.rule.name: one for one in candidates}.values())
    found = RuleSet(tuple(one.rule for one in candidates)).violations(target)
    broken = Counter(name for own in found for name in {violation.rule.name for violation in own})

    def risk(one: _Candidate) -> float:
        return (broken[one.rule.name] + one.surprises + _UNSEEN_TREES) / max(len(target), 1)

    def is_worth_a_warning(one: _Candidate) -> bool:
        if one.is_basic:
            return risk(one) <= max(_WARNING_RISK, _WARNING_TREES / max(len(target), 1))
        # So few exceptions are likelier to be slips than part of the scheme.
        return 0 < broken[one.rule.name] <= _SLIP_SHARE * one.cases and risk(one) <= _WARNING_RISK / 2

    chosen, budget = {}, _ERROR_BUDGET
    for one in sorted(candidates, key=lambda one: (not one.is_basic, risk(one) / one.cases**0.5)):
        if not broken[one.rule.name] and risk(one) <= budget:
            chosen[one.rule.name] = one.rule
            budget -= risk(one)
        elif is_worth_a_warning(one):
            chosen[one.rule.name] = replace(one.rule, level=WARNING)
    return [chosen[one.rule.name] for one in candidates if one.rule.name in chosen]


class _Survey:
    """What occurs in a treebank, and where."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.size = len(trees)
        #: By a kind of value, such as "tag", and by the category or function tag that it goes with, or "".
        self.uses: defaultdict[tuple[str, str], _Uses] = defaultdict(lambda: defaultdict(list))
        self.counts: Counter[tuple[str, str]] = Counter()
        for number, tree in enumerate(trees):
            for kind, within, value in _facts(tree):
                self.uses[kind, within][value].append(number)
                self.counts[kind, within] += 1

    def values(self, kind: str, within: str = "") -> list[str]:
        return sorted(self.uses[kind, within])

    def count(self, kind: str, value: str, within: str = "") -> int:
        return len(self.uses[kind, within].get(value, ()))

    def common(self, kind: str, least: float = _LEAST_CASES) -> list[str]:
        return [value for value in self.values(kind) if self.count(kind, value) >= least]

    def closed_set(self, rule: Rule, kind: str, within: str = "") -> _Candidate:
        """For a rule that allows only the values that were seen."""
        rare = (
            numbers
            for numbers in self.uses[kind, within].values()
            if numbers[0] * _BLOCKS // self.size == numbers[-1] * _BLOCKS // self.size
        )
        return _Candidate(rule, self.counts[kind, within], len(set().union(*rare)), not within)


def _facts(tree: Tree) -> Iterator[tuple[str, str, str]]:
    gaps = word_sets(tree) if has_crossing(tree) else ()
    loose = loose_words(tree) if gaps else frozenset()
    for number, node in enumerate(tree.nodes()):
        label = parse_label(node.label)
        if edge := node.attributes.edge:
            yield "edge", "", edge
        yield from (("secondary", "", edge.label) for edge in node.attributes.secondary)
        if node.word is not None:
            yield "tag", "", node.label
            if node.label == EMPTY_TAG:
                element, index = split_trace(node.word)
                yield "element", "", element
                yield from [("index", "", element)] * bool(index)
            continue
        if not label.category:
            continue
        yield "category", "", label.category
        if not number and tree.wrapper is not None:
            continue
        yield from [("index", "", "")] * bool(label.index or label.gap_index)
        yield from [("unary", "", label.category)] * (len(node.children) == 1)
        yield from [("gap", "", label.category)] * bool(gaps and has_gap(gaps[number], loose))
        for function in label.functions:
            yield from (("function", "", function), ("bearer", function, label.category))
        for child in node.children:
            yield "child", label.category, child.label if child.is_leaf else parse_label(child.label).category
        edges = {child.attributes.edge for child in node.children} - {""}
        yield from (("child edge", label.category, edge) for edge in edges)


def _inventories(survey: _Survey) -> Iterator[_Candidate]:
    categories, functions, tags, elements = map(survey.values, ("category", "function", "tag", "element"))
    if categories:
        pattern = f"/^(?!({_either(categories)})$)./ {_IS_PHRASE}"
        rule = Rule("known-category", pattern, "The scheme has no such category.", categories_only=True)
        yield survey.closed_set(rule, "category")
    if functions:
        pattern = rf"/.-(?!({_either(functions)}|\d+)([-=]|$))/ {_IS_PHRASE}"
        rule = Rule("known-function-tag", pattern, "The scheme has no such function tag.")
        yield survey.closed_set(rule, "function")
    if tags:
        rule = Rule("known-tag", f"/^(?!({_either(tags)})$)/ {_IS_TAG}", "The scheme has no such word tag.")
        yield survey.closed_set(rule, "tag")
    if elements:
        pattern = rf'"{EMPTY_TAG}" < /^(?!({_either(elements)})(-\d+)?$)/'
        rule = Rule("known-empty-element", pattern, "The scheme has no such empty element.")
        yield survey.closed_set(rule, "element")
    if (edges := survey.values("edge")) and all(map(_EDGE_NAME.fullmatch, edges)):
        rule = Rule("known-edge-label", f"*{{*}}{{!{'|'.join(edges)}}}", "The scheme has no such edge label.")
        yield survey.closed_set(rule, "edge")
    if edges:
        rule = Rule("edge-label-given", "*{!*} < * > (* > *)", "Each child of a phrase needs an edge label.")
        yield _Candidate(rule, survey.counts["edge", ""], is_basic=True)
    if (edges := survey.values("secondary")) and all(map(_EDGE_NAME.fullmatch, edges)):
        pattern = f"*{{~*}}{{!{'|'.join(f'~{edge}' for edge in edges)}}}"
        rule = Rule("known-secondary-edge", pattern, "The scheme has no secondary edge with this label.")
        yield survey.closed_set(rule, "secondary")


def _links(survey: _Survey) -> Iterator[_Candidate]:
    if cases := survey.counts["index", ""]:
        rule = Rule("link-resolves", "*{unlinked}", "No antecedent has this index.")
        yield _Candidate(rule, cases, is_basic=True)
    for element in survey.common("element") if cases else ():
        pattern = rf'"{EMPTY_TAG}" < /^{_either([element])}$/ !> /[-=]\d+$/'
        rule = Rule(f"{element}-is-linked", pattern, f"{element} needs an antecedent.")
        yield _Candidate(rule, survey.count("element", element))


def _sisters(survey: _Survey) -> Iterator[_Candidate]:
    def at_most_one(name: str, pattern: str, message: str, cases: int) -> _Candidate:
        return _Candidate(Rule(f"one-{name}", pattern, message), cases, is_basic=cases > survey.size / 2)

    least = max(min(_LEAST_SISTERS, survey.size / 2), _LEAST_CASES / 4)
    for function in survey.common("function", least):
        node = f"/.-{_either([function])}([-=]|$)/"
        # Word tags may have such parts too, as for case.
        pattern = f"{node} $,, {node}"
        if any(f"-{function}" in tag for tag in survey.values("tag")):
            pattern = f"{node} {_IS_PHRASE} $,, ({node} {_IS_PHRASE})"
        message = f"A phrase has at most one child with -{function}."
        yield at_most_one(function, pattern, message, survey.count("function", function))
    for edge in filter(_EDGE_NAME.fullmatch, survey.common("edge", least)):
        message = f"A phrase has at most one child with the edge label {edge}."
        yield at_most_one(edge, f"*{{{edge}}} $,, *{{{edge}}}", message, survey.count("edge", edge))


def _local_habits(survey: _Survey) -> Iterator[_Candidate]:
    for function in survey.common("function"):
        if len(bearers := survey.values("bearer", function)) <= _MOST_MEMBERS // 3:
            pattern = f"/^(?!({_either(bearers)})[-=]).+-{_either([function])}([-=]|$)/ {_IS_PHRASE}"
            rule = Rule(f"where-{function}", pattern, f"-{function} goes only on {_listed(bearers)}.")
            yield survey.closed_set(rule, "bearer", function)
    categories = [name for name in survey.common("category") if survey.counts["child", name]]
    for category in categories:
        name, cases = _name(category), survey.count("category", category)
        edges = survey.values("child edge", category)
        if edges and all(map(_EDGE_NAME.fullmatch, edges)):
            message = f"The children of {category} have only the edge labels {_listed(edges)}."
            rule = Rule(f"edges-in-{category}", f"{name} < *{{*}}{{!{'|'.join(edges)}}}", message)
            yield survey.closed_set(replace(rule, categories_only=True), "child edge", category)
            for edge in (edge for edge in edges if survey.count("child edge", edge, category) == cases):
                message = f"{category} needs a child with the edge label {edge}."
                rule = Rule(f"{category}-has-{edge}", f"{name} {_IS_PHRASE} !< *{{{edge}}}", message)
                yield _Candidate(replace(rule, categories_only=True), cases)
        elif len(children := survey.values("child", category)) <= _MOST_MEMBERS:
            pattern = f"{name} < (/^(?!({_either(children)})$)/ < *)"
            rule = Rule(f"children-of-{category}", pattern, f"{category} holds only {_listed(children)}.")
            yield survey.closed_set(replace(rule, categories_only=True), "child", category)
    for kind, name, condition, message in (
        ("unary", "several-children", " <: (* < *)", "A phrase of this category needs more than one child."),
        ("gap", "no-gap", "{gap}", "A phrase of this category cannot have a gap."),
    ):
        never = [category for category in categories if not survey.count(kind, category)]
        if never and (kind == "unary" or survey.counts["gap", ""]):
            rule = Rule(name, f"/^({_either(never)})$/{condition}", message, categories_only=True)
            cases = sum(survey.count("category", category) for category in never)
            yield _Candidate(rule, cases, _UNSEEN_TREES * (len(never) - 1))


def _either(names: Iterable[str]) -> str:
    return "|".join(re.escape(name).replace("/", r"\/").replace(r"\-", "-") for name in names)


def _name(label: str) -> str:
    return label if _PLAIN_NAME.fullmatch(label) else f"/^{_either([label])}$/"


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
