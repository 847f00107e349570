"""A tree in Python, in plain text and in LaTeX, with no more brackets than the manual asks for."""

import operator

import derive

from .trees import ARITHMETIC, RELATIONS

BUILDERS = {
    **ARITHMETIC,
    **RELATIONS,
    "=": derive.Eq,
    "!=": derive.Ne,
    "^": operator.pow,
    "neg": operator.neg,
    "abs": abs,
    "floor": derive.floor,
    "ceil": derive.ceil,
    "min": derive.Min,
    "max": derive.Max,
    "if": lambda condition, a, b: derive.Piecewise((a, condition), (b, True)),
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.invert,
    "->": derive.Implies,
    "<->": derive.Iff,
}
TEX = {
    "lambda": r"\lambda",
    "mu": r"\mu",
    "rho": r"\rho",
    "p_star": "p^{*}",
    "C_W": "C_{W}",
    "*": r"\cdot",
    "<=": r"\le",
    ">=": r"\geq",
    "!=": r"\neq",
    "and": r"\land",
    "or": r"\lor",
    "->": r"\Rightarrow",
    "<->": r"\iff",
}
TEX_FORMS = {
    "/": r"\frac{{{}}}{{{}}}",
    "abs": r"\left| {} \right|",
    "floor": r"\lfloor {} \rfloor",
    "ceil": r"\left\lceil {} \right\rceil",
    "min": r"\min\{{{}, {}\}}",
    "max": r"\max({}, {})",
    "if": r"\begin{{cases}} {1} & {0} \\ {2} & \text{{otherwise}} \end{{cases}}",
}
LOOSEST_FIRST = [["<->"], ["->"], ["or"], ["and"], ["not"], RELATIONS, "+-", "*/", ["neg"], "^"]
LEVEL = {op: level for level, ops in enumerate(LOOSEST_FIRST) for op in ops}
ATOM = len(LOOSEST_FIRST)


def python(tree, names, rng):
    """`names` has the terms of the symbols and definitions."""

    def built(part):
        return python(part, names, rng)

    match tree:
        case "num", value:
            return derive.Term("num", (), value)
        case "sym", name:
            return names[name]
        case "sum", body, index, low, high:
            return derive.Sum(built(body), (names[index], built(low), built(high)))
        case "diff", f, x:
            return derive.diff(built(f), names[x])
        case "at", f, values:
            key = rng.choice([names.get, str])
            return built(f).subs({key(name): built(value) for name, value in values.items()})
        case "call", definition, by_position, by_name:
            named = {name: built(value) for name, value in by_name.items()}
            term = names[definition.name]
            return term(*map(built, by_position), **named) if by_position or named else term
    return BUILDERS[tree[0]](*map(built, tree[1:]))


class Text:
    brackets, negation = "({})", "not"

    def write(self, tree, least=0):
        text, level = self.piece(tree)
        return text if level >= least else self.brackets.format(text)

    def word(self, word):
        return word

    def settings(self, values):
        return [f"{self.word(name)}={self.write(value)}" for name, value in values.items()]

    def piece(self, tree):
        """The text, and how tightly it binds."""
        match tree:
            case "num", value if value < 0:
                return self.piece(("neg", ("num", -value)))
            case "num", value if value.denominator in (1, 10):
                return str(value if value.denominator == 1 else float(value)), ATOM
            case "num", value:
                return self.piece(("/", *(("num", k) for k in value.as_integer_ratio())))
            case "sym", name:
                return self.word(name), ATOM
            case "neg", a:
                return f"-{self.write(a, LEVEL['^'])}", LEVEL["+"]
            case "not", a:
                return f"{self.negation} {self.write(a, LEVEL['not'])}", LEVEL["not"]
            case "call", definition, by_position, by_name:
                given = ", ".join([*map(self.write, by_position), *self.settings(by_name)])
                return self.word(definition.name) + (given and f"({given})"), ATOM
            case op, a, b if op in LEVEL:
                level = LEVEL[op]
                left, right = level + (op in ("->", "<->", "^")), level + (op not in ("->", "^"))
                return f"{self.write(a, left)} {self.word(op)} {self.write(b, right)}", level
            case "sum", body, index, low, high:
                span = ", ".join([index, self.write(low), self.write(high)])
                return f"sum({self.write(body)}, ({span}))", ATOM
            case "diff", f, x:
                return f"diff({self.write(f)}, {x})", ATOM
            case "at", f, values:
                return f"at({self.write(f)}, {', '.join(self.settings(values))})", ATOM
        return f"{tree[0]}({', '.join(map(self.write, tree[1:]))})", ATOM


class Latex(Text):
    brackets, negation = r"\left({}\right)", r"\neg"

    def word(self, word):
        return TEX.get(word, word)

    def piece(self, tree):
        loose = LEVEL["+"]
        match tree:
            case "^", ("sym", "p_star") | ("/", _, _) | ("num", _) as base, power:
                return f"({self.write(base)})^{{{self.write(power)}}}", LEVEL["^"]
            case "^", base, power:
                return f"{self.write(base, ATOM)}^{{{self.write(power)}}}", LEVEL["^"]
            case "->", a, ("->", *_) as b:
                return rf"{self.write(a, LEVEL['or'])} \implies ({self.write(b)})", LEVEL["->"]
            case "*", a, ("sym", _) as b if not self.write(a).endswith("0"):
                return f"{self.write(a, LEVEL['*'])} {self.write(b)}", LEVEL["*"]
            case "sum", body, index, low, high:
                span = f"_{{{self.word(index)}={self.write(low)}}}^{{{self.write(high)}}}"
                return rf"\sum{span} {self.write(body, LEVEL['*'])}", LEVEL["="]
            case "diff", f, x:
                return rf"\frac{{\partial}}{{\partial {self.word(x)}}} ({self.write(f)})", loose
            case "at", f, values:
                given = ", ".join(self.settings(values))
                return rf"\left. {self.write(f)} \right|_{{{given}}}", loose
            case op, *parts if op in TEX_FORMS:
                return TEX_FORMS[op].format(*map(self.write, parts)), ATOM
        return super().piece(tree)


def text(tree):
    return Text().write(tree)


def latex(tree):
    return f"${Latex().write(tree)}$"
