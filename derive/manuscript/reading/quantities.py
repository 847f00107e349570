"""Expectations, probabilities, indicators and cases."""

import re
from dataclasses import replace

from derive.core.functions import And, Or, Piecewise
from derive.core.term import ONE, TRUE, ZERO, Term
from derive.manuscript.reading.layout import TEXT, WORD, Node, Unread, shown, split, walk
from derive.manuscript.reading.notation import shape, stem
from derive.manuscript.reading.scope import Scope, call
from derive.manuscript.reading.signs import ORDERS

# Calls whose value is no function of the values of their arguments, and those that are linear.
QUANTITY = re.compile(
    r"(?:E|P|Var|Cov|mean)(?:_at|_given.*)?|.*_(?:over|eq|lt|le|gt|ge|ne|in)(?:_.*)?"
)
EXPECTATION = re.compile(r"E(?:_at)?(?:_given.*)?")
_WORDS = {"=": "eq", "<": "lt", "<=": "le", ">": "gt", ">=": "ge", "!=": "ne", r"\in": "in"}
_WORDS |= {"|": "given", ":": "given", ",": "and", ";": "and"}
_WORDS |= {r"\cap": "and", r"\cup": "or", r"\setminus": "less"}
_WORDS |= {r"\approx": "rel", r"\to": "to", r"\forall": "all", r"\quad": "and", "\\\\": "and"}
_OPERATORS = {"E": "E", "P": "P", "Pr": "P", "Prob": "P", "V": "Var", "Var": "Var", "var": "Var"}
_OPERATORS |= {"Cov": "Cov", "cov": "Cov"}
_COLLECTIONS = {"()": "open", "[]": "closed", "(]": "half", "[)": "clopen"}
_BRACKETS = ("(", "[", r"\{")


def with_bars(nodes: list[Node]) -> list[Node]:
    """Plain bars in pairs. One with a subscript evaluates the product before it."""
    done: list[Node] = []
    opened = None
    for node in nodes:
        if node.text in ("|", r"\rvert") and node.sub and opened is None:
            start = max((k + 1 for k, n in enumerate(done) if n.text in "+-"), default=0)
            done[start:] = [replace(node, text=r"\left.", parts=[done[start:]], close=r"\rvert")]
        elif node.text == "|" and opened is not None:
            done[opened:] = [
                replace(node, text=r"\lvert", parts=[done[opened + 1 :]], close=r"\rvert")
            ]
            opened = None
        else:
            opened = len(done) if node.text == "|" else opened
            done.append(node)
    return done


def quantity(scope: Scope, node: Node, rest: list[Node]) -> tuple[Term, Node] | None:
    """The quantity that starts at this node, and the node that holds its exponent."""
    bracket = rest[0] if rest and rest[0].close and rest[0].text in _BRACKETS else None
    outer = replace(node, sub=[])
    if node.text == r"\cases":
        return _cases(scope, node), outer
    if node.text == r"\langle" and node.close:
        return call("mean", *scripts(scope, node.inside, node.sub)), outer
    event = node.sub or (bracket.inside if bracket else [])
    if (
        node.text == "1"
        and (node.accents or node.sub)
        or (node.text in ("I", r"\chi") and _is_event(event))
    ):
        if not event:
            raise Unread("vectors are not read")
        del rest[: not node.sub]
        event = event[0].inside if len(event) == 1 and event[0].text in _BRACKETS else event
        return Term("if", (condition(scope, event), ONE, ZERO)), outer
    name = _operator(node, bracket)
    if name is None or not rest:
        return None
    at = scripts(scope, node.sub, node.sup * (shown(node.sup) != "2"))
    outer.sup = node.sup * (shown(node.sup) == "2")
    inner = rest.pop(0).inside if bracket else _operand(rest)
    if bracket and bracket.sup:
        if shape(bracket) == "sum":
            raise Unread("this power may be inside or outside the expectation")
        scope.doubtful |= shape(bracket) != "lone"
        outer = bracket
    words, terms = arguments(scope, inner)
    name = "P" if name == "E" and not re.match("$|_given", words) else name
    return call(name + "_at" * bool(at) + words, *terms, *at), outer


def scripts(scope: Scope, *lists: list[Node]) -> list[Term]:
    return [term for nodes in lists if nodes for term in arguments(scope, nodes)[1]]


def _operand(rest: list[Node]) -> list[Node]:
    """What an expectation with no bracket is taken of."""
    taken = [rest.pop(0)]
    if rest and rest[0].text == "(" and shape(rest[0]) in ("lone", "list"):
        taken.append(rest.pop(0))
    ends = not rest or rest[0].text in ("+", "-", "/", r"\cdot") or _operator(rest[0], None)
    if not (taken[0].is_name and ends):
        raise Unread("it is unclear how far the expectation reaches")
    return taken


def sided(nodes: list[Node]) -> tuple[list[Node], str]:
    """A point such as `0+` or `t^-`, and its side."""
    last = nodes[-1]
    if len(nodes) > 1 and last.text in ("+", "-"):
        return nodes[:-1], last.text
    if shown(last.sup) in ("+", "-") and not last.close:
        return [*nodes[:-1], replace(last, sup=[])], shown(last.sup)
    return nodes, ""


def _operator(node: Node, bracket: Node | None) -> str | None:
    name = _OPERATORS.get(node.words or node.text.lstrip("\\")) if node.text != TEXT else None
    if name is None or node.text in (WORD, r"\Pr") or {"rm", "bb"} & set(node.accents):
        return name
    if bracket is None or not set(node.accents) <= {"bf", "cal"}:
        return None
    if name == "P":
        return name if _is_event(bracket.inside) else None
    random = any(n.is_name and n.text.isupper() for n in walk(bracket.inside)) and not node.sub
    return name if name == "E" and (bracket.text != "(" or random or node.accents) else None


def _is_event(nodes: list[Node]) -> bool:
    inner = nodes[0].inside if len(nodes) == 1 and nodes[0].text in _BRACKETS else nodes
    return any(node.text in ORDERS or node.text in ("=", r"\in") for node in inner)


def arguments(scope: Scope, nodes: list[Node]) -> tuple[str, list[Term]]:
    """Words for the signs of a list or an event, as `_ge` for `N >= k`, and its terms."""
    nodes = nodes if sum(node.text == "|" for node in nodes) % 2 else with_bars(nodes)
    words = [_WORDS[node.text] for node in nodes if node.text in _WORDS]
    terms = [_item(scope, item) for item in split(nodes, *_WORDS) if item]
    if not terms:
        raise Unread("a bracket is empty")
    return ("" if set(words) <= {"and"} else "_" + "_".join(words)), terms


def _item(scope: Scope, nodes: list[Node]) -> Term:
    first, (point, side) = nodes[0], sided(nodes)
    if len(nodes) == 1 and first.text == r"\dots":  # in a list, whose other items it shows
        return Term("sym", (), "dots")
    if side and len(nodes) > 1:
        return call("just_after" if side == "+" else "just_before", scope.expression(point))
    is_set = first.text == r"\{" and (first.sub or not first.sup)
    if len(nodes) == 1 and first.close and (is_set or shape(first) == "list"):
        words, terms = arguments(scope, first.inside)
        kind = _COLLECTIONS.get(first.text + first.close, "set")
        return call(kind + words, *terms, *scripts(scope, first.sub, first.sup))
    if any(node.text == TEXT for node in nodes):
        pieces = [scope.expression(piece) for piece in split(nodes, TEXT) if piece]
        name = "_".join(stem(node) for node in nodes if node.text == TEXT)
        return call(name, *pieces) if pieces else Term("sym", (), name)
    return scope.expression(nodes)


def condition(scope: Scope, nodes: list[Node]) -> Term:
    """A formula. An event that is not one of numbers has a truth of which nothing is known."""
    for word, join in (("or", Or), ("and", And)):
        marked = [
            replace(n, text="&")
            if n.words.strip(" ,") == word or (n.text, word) == (",", "and")
            else n
            for n in nodes
        ]
        if len(pieces := [piece for piece in split(marked, "&") if piece]) > 1 and all(
            map(_is_event, pieces)
        ):
            return join(*(condition(scope, piece) for piece in pieces))
    signs = [node.text for node in nodes if node.text in _WORDS]
    if signs and all(sign in ORDERS or sign == "=" for sign in signs):
        sides = [_item(scope, side) for side in split(nodes, *signs) if side]
        if len(sides) > len(signs):
            return And(
                *(Term(sign, (a, b)) for sign, a, b in zip(signs, sides, sides[1:], strict=False))
            )
    if signs == [r"\in"] and (bounds := interval(scope, *split(nodes, r"\in"))) is not None:
        return bounds
    words, terms = arguments(scope, nodes)
    return call("event" + words, *terms) > 0


def interval(scope: Scope, member: list[Node], within: list[Node]) -> Term | None:
    if (
        len(within) != 1
        or within[0].text not in "(["
        or not within[0].is_bare
        or len(ends := split(within[0].inside, ",")) != 2
    ):
        return None
    x, low, high = map(scope.expression, (member, *ends))
    above = Term("<" if within[0].text == "(" else "<=", (low, x))
    below = Term("<" if within[0].close == ")" else "<=", (x, high))
    return And(*(bound for bound in (above, below) if all(t.op != "oo" for t in bound.walk())))


def _cases(scope: Scope, node: Node) -> Term:
    pieces = []
    for row in filter(None, split(node.inside, "\\\\")):
        cells = [[n for n in cell if n.text != r"\quad"] for cell in split(row, "&")]
        value, *others = [cell for cell in cells if cell] or [[]]
        when = [n for cell in others for n in cell]
        if not others and (start := next((k for k, n in enumerate(value) if n.text == TEXT), 0)):
            value, when = value[:start], value[start:]
        said = " ".join(n.words for n in when if n.text in (TEXT, WORD))
        if re.search("prob|w\\.p", said):
            raise Unread("it gives a random variable by its law")
        when = [
            n for n in when if not re.fullmatch(r"[\s,]*(?:if|for|when|\(.*\))[\s,.]*", n.words)
        ]
        for part in (value, when):
            while part and (part[-1].text in ",.;" or part[-1].words.strip() in (",", ".")):
                part.pop()
        otherwise = re.search("otherwise|else|o\\.?w", said) and len(when) == 1
        if not when:
            raise Unread("a case has no condition")
        pieces.append((scope.expression(value), TRUE if otherwise else condition(scope, when)))
    if not pieces:
        raise Unread("something is missing")
    return Piecewise(*pieces)
