"""Derivatives, integrals, sums, limits and extremes, as authors write them."""

import re
from dataclasses import replace

from derive.core import limits
from derive.core.functions import limit, partial
from derive.core.term import INFINITY, ONE, Term, fresh, rewrite, substitute, symbol
from derive.manuscript.reading.layout import Node, Unread, shown, split
from derive.manuscript.reading.notation import label, shape
from derive.manuscript.reading.quantities import arguments, sided
from derive.manuscript.reading.scope import Scope, call, take_product
from derive.manuscript.reading.signs import EXTREMES

_ARROWS = {r"\to": "", r"\downarrow": "+", r"\searrow": "+", r"\uparrow": "-", r"\nearrow": "-"}


def _is_d(node: Node) -> bool:
    return node.text in ("d", r"\partial") and not node.sub and set(node.accents) <= {"rm"}


def with_slopes(nodes: list[Node]) -> list[Node]:
    """`dy/dx` as a fraction."""
    nodes = list(nodes)
    for slash in reversed([k for k, node in enumerate(nodes) if node.text == "/"]):
        bottom = nodes[slash + 1 : slash + 3]
        starts = [k for k in range(max(slash - 3, 0), slash) if _is_d(nodes[k])]
        if starts and len(bottom) == 2 and _is_d(bottom[0]) and bottom[1].is_name:
            top = nodes[starts[-1] : slash]
            nodes[starts[-1] : slash + 3] = [Node(r"\frac", top[0].place, [top, bottom])]
    return nodes


def derivative(scope: Scope, node: Node, rest: list[Node]) -> Term | None:
    """None for a plain fraction."""
    top, bottom = node.parts
    if any(node.text == "/" for node in (*top, *bottom)):
        return None
    if not (top and len(bottom) > 1 and _is_d(top[0]) and _is_d(bottom[0])):
        return None
    if any(n.text in "+-" for n in bottom) and top[0].text == "d":
        return None
    if len(bottom) == 3 and bottom[2].text == "(" and not top[0].sup:  # in a function's value
        return call(
            "slope_over",
            scope.expression(top[1:] or take_product(rest)),
            scope.expression(bottom[1:]),
        )
    variables: list[Node] = []
    for d, x in zip(bottom[::2], [*bottom[1::2], None], strict=False):
        if x is None or not (_is_d(d) and x.is_name):
            raise Unread("a derivative is not in a symbol")
        count = shown(d.sup) or (shown(x.sup) if top[0].sup and shown(x.sup).isdigit() else "")
        if count and not (count.isdigit() and len(count) < 3):
            raise Unread("a derivative's order is not a number")
        variables += [replace(x, sup=[]) if count and not d.sup else x] * int(count or 1)
    if (
        shown(top[0].sup) not in (str(len(variables)), "" if len(variables) == 1 else None)
        or len(variables) > limits.DERIVATIVE_ORDER
        or not node.is_bare
    ):
        raise Unread("the order of this derivative is not understood")
    xs = [scope.expression([x]) for x in variables]
    body = top[1:] or take_product(rest)
    if not top[1:] and len(body) > 1 and body[0].close:
        raise Unread("it is unclear how far the derivative reaches")
    term = scope.expression(body)
    if len(body) == 1 and body[0].is_name and term.op in ("sym", "entry") and term not in xs:
        return _of_name(scope, body[0], term, xs, rest if top[1:] else [])
    for variable in reversed(xs):
        t = variable if variable.op == "sym" else symbol(fresh("t", term.free | variable.free))
        term = substitute(Term("diff", (rewrite(term, variable, t), t)), {t.value: variable})
    return term


def _of_name(scope: Scope, head: Node, name: Term, xs: list[Term], rest: list[Node]) -> Term:
    """`dS/dx` is a quantity of its own, until the text says what `S` is."""
    given: list[Term] = []
    if (
        rest
        and rest[0].text == "("
        and rest[0].is_bare
        and rest[0].close
        and (scope.notation.is_function(head) or shape(rest[0]) == "list")
    ):
        scope.doubtful |= shape(rest[0]) == "sum"
        given = arguments(scope, rest.pop(0).inside)[1]
    if len(given) == 1 and len(set(xs)) == 1 and name.op == "sym":
        term = call(name.value, *given)
        for _ in xs:
            term = partial(term, 0)
        return term
    if any(x.op not in ("sym", "entry") for x in xs):
        raise Unread("a derivative is not in a symbol")
    spelled = "_".join(f"d{term.value}" for term in (name, *xs))
    if all(term.op == "sym" for term in (name, *xs)):
        scope.notation.slopes[spelled] = name.value, tuple(x.value for x in xs)
    given = [index for term in (name, *xs) for index in term.args] + given
    return call(spelled, *given) if given else symbol(spelled)


def binder(scope: Scope, node: Node, rest: list[Node]) -> Term | str:
    """A term, or the text of an operator that awaits its operand."""
    op, below = node.text[1:], node.sub
    if op == "int":
        return _integral(scope, node, rest)
    if op == "lim" and len(sides := split(below, *_ARROWS)) == 2 and all(sides):
        x, (point, side) = sides[0], sided(sides[1])
        side = side or next(_ARROWS[n.text] for n in below if n.text in _ARROWS)
        if scope.expression(x).op == "sym":
            side = "" if point[-1].text == r"\infty" else side
            return rf"\lim_{{{scope.text(x)} \to {scope.text(point)}{f'^{side}' * bool(side)}}}"
    if op in ("sum", "prod") and len(below) > 2 and below[0].is_name:
        endless = op == "sum" and not node.sup and re.fullmatch(r">=\d+", shown(below[1:]))
        single = below[1].text == "=" and not any(n.text in (",", "\\\\", "!=") for n in below)
        if endless or (single and node.sup and (op, shown(node.sup)) != ("prod", r"\infty")):
            high = r"\infty" if endless else scope.text(node.sup)
            return f"{node.text}_{{{scope.text(below[:1])} = {scope.text(below[2:])}}}^{{{high}}}"
    if node.text in EXTREMES and not (rest and rest[0].close):
        body, rest[:] = rest[:], []
    else:
        body = take_product(rest)
    return _over(scope, node, body)


def _over(scope: Scope, node: Node, body: list[Node], *more: Term) -> Term:
    """An operator over a set is a quantity of its own, as an expectation is."""
    words, span = arguments(scope, node.sub) if node.sub else ("", [])
    span += arguments(scope, node.sup)[1] if node.sup else []
    listed = len(body) == 1 and body[0].close and shape(body[0]) == "list" and body[0].is_bare
    inner, terms = (
        arguments(scope, body[0].inside)
        if listed
        else ("", [scope.expression(body) if body else ONE])
    )
    return call(f"{node.text[1:]}_over{words}{inner}", *terms, *span, *more)


def _integral(scope: Scope, node: Node, rest: list[Node]) -> Term:
    depth, end = 1, 0
    while depth and end + 1 < len(rest):
        d, name = rest[end : end + 2]
        depth += (d.text == r"\int") - (_is_d(d) and not d.sup and name.is_name)
        end += bool(depth)
    if depth:
        raise Unread("an integral has no differential")
    body, variable, rest[: end + 2] = rest[:end], [rest[end + 1]], []
    if rest and rest[0].text == "(" and shape(rest[0]) in ("lone", "list"):
        variable.append(rest.pop(0))
    body = body[:-1] if body and body[-1].text == r"\cdot" else body or take_product(rest)
    x = scope.expression(variable)
    if not (node.sub and node.sup and x.op == "sym"):
        return _over(scope, node, body, x)
    scope.integrated.append(x)
    low, high = (scope.expression(split(script, "=")[-1]) for script in (node.sub, node.sup))
    return Term("integral", (scope.expression(body) if body else ONE, x, low, high))


def evaluated(scope: Scope, node: Node) -> Term:
    """`f|_{x=a}`, and `[F]_a^b` after an integral."""
    body, below = scope.expression(node.inside), split(node.sub, "=")
    known = [x for x in scope.integrated if x.value in body.free]
    x = known[-1] if known and len(below) == 1 else None
    x = scope.expression(below[0]) if len(below) == 2 else x
    if x is None or x.op != "sym" or not (node.sup or len(below) == 2):
        raise Unread("it is unclear which symbol is set here")
    if x.value not in body.free:
        return call(f"value_over_{label(below[0])}", body, scope.expression(below[-1]))

    def at(script: list[Node]) -> Term:
        point = scope.expression(split(script, "=")[-1])
        return (
            limit(body, x, point)
            if point in (INFINITY, -INFINITY)
            else substitute(body, {x.value: point})
        )

    return Term("+", (at(node.sup), -at(node.sub))) if node.sup else at(node.sub)
