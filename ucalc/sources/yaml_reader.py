"""From YAML text to a tree.

The tree is built from the parser's events. No scalar is given a type here, and depth and size are counted before
they can do harm.
"""

import re
from collections.abc import Callable
from typing import Any

import yaml

from ucalc.diagnostics import BudgetError, Faults, error, quoted
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Place, Source, Text, text_at

Tags = dict[str, Callable[[Text], Text]]
DEEPEST = 50
MOST_NODES = 2_000_000
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


class _Builder:
    def __init__(self, source: Source, faults: Faults, tags: Tags) -> None:
        self.source, self.faults, self.tags = source, faults, tags
        self.next = _LOADER(source.content).get_event
        self.anchors: dict[str, tuple[Tree, int]] = {}
        self.count = 0

    def place(self, event: Any) -> Place:
        return self.source.at(event.start_mark.line, event.start_mark.column)

    def stream(self) -> Tree | None:
        root = None
        while not isinstance(event := self.next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent) and (node := self.node(event, 0)) != "":
                if root is not None:
                    advice = "remove the `---` above it, or give each budget a file of its own"
                    raise error("syntax", "a second YAML document starts here", advice, node)
                root = node
        return root

    def node(self, event: Any, depth: int) -> Tree:
        kind, mark, before = type(event), event.start_mark, self.count
        self.count += 1
        node: Tree
        if kind is yaml.ScalarEvent:
            node = text_at(event.value, self.source, mark.line, mark.column, event.style or "")
        elif kind is yaml.AliasEvent:
            return self.alias(event)
        elif depth >= DEEPEST:
            raise error("limit", f"the YAML is nested more than {DEEPEST} deep", "flatten it", self.place(event))
        else:
            node = self.mapping(event, depth + 1) if kind is yaml.MappingStartEvent else self.sequence(depth + 1)
            node.source, node.line, node.column = self.source, mark.line, mark.column
        if event.tag in self.tags and isinstance(node, Text):
            node = self.tags[event.tag](node)
        elif event.tag and not event.tag.endswith((":str", ":int", ":float", ":map", ":seq")):
            advice = "put text that starts with `!` in quotes"
            raise error("syntax", f"the YAML tag {quoted(event.tag)} has no meaning here", advice, self.place(event))
        if event.anchor:
            self.anchors[event.anchor] = (node, self.count - before)
        if self.count > MOST_NODES:
            raise self.too_many(event)
        return node

    def too_many(self, event: Any) -> BudgetError:
        message = f"the file contains more than {MOST_NODES} items once its aliases are expanded"
        return error("limit", message, "keep long series of readings in a data file", self.place(event))

    def alias(self, event: Any) -> Tree:
        if event.anchor not in self.anchors:
            advice = f"mark what it repeats with `&{event.anchor}` above it, or put text that starts with `*` in quotes"
            raise error("syntax", f"`*{event.anchor}` repeats nothing", advice, self.place(event))
        node, size = self.anchors[event.anchor]
        self.count += size - 1
        if self.count > MOST_NODES:
            raise self.too_many(event)
        return node

    def sequence(self, depth: int) -> YamlSequence:
        items = YamlSequence()
        while type(event := self.next()) is not yaml.SequenceEndEvent:
            items.append(self.node(event, depth))
        return items

    def mapping(self, start: Any, depth: int) -> YamlMapping:
        mapping = YamlMapping()
        keys: dict[Text, Text] = {}
        value: Tree | None = None
        while type(event := self.next()) is not yaml.MappingEndEvent:
            key, previous = self.node(event, depth), value
            if not isinstance(key, Text):
                raise error("syntax", "a key must be plain text", "write `key: value`", key)
            value = self.node(self.next(), depth)
            if value == "" and start.flow_style and isinstance(previous, Text) and self.is_stray(key, previous):
                continue
            if key in keys:
                message = f"{quoted(key)} appears twice, on lines {keys[key].line + 1} and {key.line + 1}"
                self.faults.add(error("duplicate-key", message, "keep one of them, or rename the other", key))
            keys[key], mapping[key] = key, value
        if "<<" in mapping:
            _merge(mapping, keys)
        return mapping

    def is_stray(self, key: Text, previous: Text) -> bool:
        """Report the text after a comma that was meant as part of the value before it."""
        line = self.source.lines[key.line]
        if not previous or line[key.column + len(key) :].lstrip().startswith(":"):
            return False
        if previous[-1].isdigit() and key[:1].isdigit() and line[: key.column].endswith(previous[-1] + ","):
            message = f"inside `{{}}` the comma of {quoted(f'{previous},{key}')} ends the value"
            advice = f"write {quoted(f'{previous}.{key}')} if it is a decimal comma, else leave it out"
            self.faults.add(error("ambiguous-number", message, advice, previous))
        else:
            advice = f'put the whole text in quotes, as in `"{previous}, {key}"`, or add the missing `: `'
            self.faults.add(error("syntax", f"{quoted(key)} is a key with no value", advice, key))
        return True


def _merge(mapping: YamlMapping, keys: dict[Text, Text]) -> None:
    key = mapping.key("<<")
    merged = mapping.pop(key)
    for other in merged if isinstance(merged, YamlSequence) else [merged]:
        if not isinstance(other, YamlMapping):
            raise error("syntax", "`<<` merges only mappings", "write `<<: *name`", keys[key])
        for name, value in other.items():
            mapping.setdefault(name, value)


def _advice(problem: str, line: str, column: int) -> str:
    here = line[column : column + 1]
    if here == "\t" or "tab" in problem or "\t" in line[: len(line) - len(line.lstrip())]:
        return "indent with spaces; YAML does not allow tabs"
    if here and here in "%@`":
        word = re.split(r"[,}\]]", line[column:])[0].strip()
        return f'put it in quotes: `"{word}"`'
    if here in ("[", "]") and "expected ','" in problem:
        return "inside `{}` or `[]`, put text that contains square brackets in quotes"
    if "escape" in problem or "hexdecimal" in problem:
        return "inside double quotes a backslash is special: use single quotes"
    if "mapping values" in problem:
        return "put text that contains `: ` in quotes, and indent keys of one level alike"
    if "expected ','" in problem:
        return "close every `{` and `[`, separate their items with commas, and put a space after each `:`"
    if "expected ':'" in problem:
        return "write `key: value`, with a space after the colon"
    if "end of stream" in problem:
        return "close the quotes"
    return "indent keys of one level alike, and put text in quotes if it starts with a bracket, a quote or a sign"


def _syntax_error(fault: yaml.MarkedYAMLError, source: Source) -> BudgetError:
    problem, mark = fault.problem or "it is not valid", fault.problem_mark
    at_end = mark is not None and not "".join(source.lines[mark.line :])[mark.column :].strip()
    if fault.context_mark and (mark is None or at_end or "expected ':'" in problem):
        mark = fault.context_mark
    place = source.at(mark.line, mark.column) if mark else Place(source.name)
    advice = _advice(problem, "" if at_end else place.excerpt or "", (place.column or 1) - 1)
    if "depth" in problem or "nest" in problem:
        return error("limit", f"the YAML is nested more than {DEEPEST} deep", "flatten it", place)
    return error("syntax", f"the YAML cannot be read here: {problem}", advice, place)


def parse_yaml(source: Source, tags: Tags | None = None) -> Tree | None:
    """The one document of a file, or None where it holds nothing. `tags` says what to make of tagged scalars."""
    if found := _FORBIDDEN.search(source.content):
        before = source.content[: found.start()]
        place = source.at(before.count("\n"), len(before) - before.rfind("\n") - 1)
        raise error("syntax", f"the control character U+{ord(found[0]):04X} is not allowed", "delete it", place)
    faults = Faults()
    root = None
    with faults:
        try:
            root = _Builder(source, faults, tags or {}).stream()
        except yaml.MarkedYAMLError as fault:
            raise _syntax_error(fault, source) from None
        except (yaml.YAMLError, UnicodeError) as fault:
            raise error("syntax", f"the YAML cannot be read: {fault}", "save it as UTF-8", Place(source.name)) from None
    faults.check()
    return root
