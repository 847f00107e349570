"""The spellings of operators, brackets and functions."""

import re

from derive.core.names import GREEK
from derive.core.unknowns import SHAPES

CIRCULAR = ("sin", "cos", "tan", "arcsin", "arccos", "arctan")
_OPERATORS = {
    ("SIGN", "+"): "+",
    ("SIGN", "-"): "-",
    ("TIMES", "*"): r"* · ⋅ × ∙ \cdot \times \ast",
    ("TIMES", "/"): r"/ ÷ ∕ ⁄ \div",
    ("RELATION", "="): "= ==",
    ("RELATION", "!="): r"!= ≠ \ne \neq \not=",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "<="): r"<= ≤ ⩽ ≦ \le \leq \leqslant \leqq",
    ("RELATION", ">="): r">= ≥ ⩾ ≧ \ge \geq \geqslant \geqq",
    ("AND", "and"): r"and ∧ \land \wedge",
    ("OR", "or"): r"or ∨ \lor \vee",
    ("NOT", "not"): r"not ¬ \lnot \neg",
    ("IMPLIES", "->"): r"-> → ⟶ \to \rightarrow \longrightarrow",
    ("IMPLIES", "=>"): r"⇒ ⟹ \Rightarrow \Longrightarrow \implies",
    ("IFF", "<->"): r"<-> <=> ↔ ⇔ ⟺ \iff \leftrightarrow \Leftrightarrow \Longleftrightarrow",
    ("ARROW", "+"): r"↓ \downarrow \searrow",
    ("ARROW", "-"): r"↑ \uparrow \nearrow",
    ("CONSTANT", "oo"): r"oo ∞ \infty",
    ("CONSTANT", "true"): "true",
    ("CONSTANT", "false"): "false",
    ("COMMA", ","): ",",
    ("STOP", "."): ". ;",
    ("PARTIAL", "d"): r"∂ \partial",
    ("BARE", "sqrt"): "√",
    ("BANG", "!"): "!",
    ("CHOOSE", ""): r"\choose",
    **{("BARE", name): "\\" + name for name in ("exp", "log", "ln", "min", "max", *CIRCULAR)},
}
OPERATORS = {text: token for token, texts in _OPERATORS.items() for text in texts.split()}

# Each bracket's spellings, with the kind of pair it belongs to.
OPENING = {
    **{"(": "(", "[": "[", r"\lbrack": "[", r"\{": r"\{", r"\lbrace": r"\{", r"\lvert": "abs"},
    **{"⌊": "floor", r"\lfloor": "floor", "⌈": "ceil", r"\lceil": "ceil"},
}
CLOSING = {
    **{")": "(", "]": "[", r"\rbrack": "[", r"\}": r"\{", r"\rbrace": r"\{", r"\rvert": "abs"},
    **{"⌋": "floor", r"\rfloor": "floor", "⌉": "ceil", r"\rceil": "ceil"},
}
GROUPING = ("(", "[", r"\{")

# The kinds of token with which a factor can start and end.
_ATOMS = "NUMBER NAME CONSTANT"
_HEADS = "OPEN LBRACE CASES FUNCTION BARE BASE FRACTION SQRT SUM LIMIT DERIVATIVE DERIVATIVE_OF"
STARTS_OPERAND = frozenset(f"{_ATOMS} {_HEADS} RAISED INTEGRAL BINOMIAL".split())
ENDS_OPERAND = frozenset(f"{_ATOMS} CLOSE RBRACE END BANG DIFFERENTIAL".split())

TEXT = r"\\(?:text(?:rm|it|normal|up)?|math(?:rm|it|sf)|operatorname|mbox|hbox)\s*"

# Reserved functions cannot be symbols; the others are functions only where they are called.
_RESERVED = "sqrt exp log ln abs min max floor ceil diff sum limit"
RESERVED = frozenset(_RESERVED.split())
SYNONYMS = {"ln": "log", "ceiling": "ceil", "Abs": "abs", "Min": "min", "Max": "max", "Sum": "sum"}
FUNCTIONS = RESERVED | {"root", "if", "guard", "defined", "at", *SYNONYMS}
# These are functions only where they are called and no paper has declared the name.
YIELDING = {
    **{name: name for name in ("first", "forall", *SHAPES)},
    "ForAll": "forall",
    **{name: name for name in ("sin", "cos", "tan", "factorial", "binomial")},
    **{start + name: "a" + name for start in ("a", "arc") for name in ("sin", "cos", "tan")},
    **{typed: name for name in ("product", "integral") for typed in (name, name.title())},
}

# Words that are surely not a product of their letters.
_TRIGONOMETRIC = "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth"
_UNKNOWN = (
    "Var var Cov cov Corr corr Pr Prob sgn sign erf erfc det tr Tr rank gcd lcm arg lg Re Im "
    "Exp Log Ln factorial binomial product integral"
)
UNKNOWN_FUNCTIONS = frozenset(f"{_TRIGONOMETRIC} {_UNKNOWN}".split())
_PROSE = (
    "if iff in is for all when where with then else so lim inf sup mod implies hence thus since "
    "because whenever unless provided given while but therefore otherwise"
)
PROSE = frozenset(_PROSE.split())

ADVICE = {
    text: advice
    for texts, advice in {
        "& &&": "write `and`",
        "~": "write `not`",
        "=>": "write `>=` or `->`",
        "=<": "write `<=`",
        "<>": "write `!=`",
        r"\iint \iiint \oint": r"write each integral with its bounds, as in \int_a^b",
        " ".join(f"\\{name}" for name in _TRIGONOMETRIC.split()): ("write it with sin, cos or exp"),
        "%": "write a fraction for a percentage, and leave out LaTeX comments",
        "_": "a subscript goes directly after a symbol, and a symbol has only one",
        r"∈ \in": "write an interval such as (0, 1], or declare the symbol an integer",
        r"± \pm \mp": "state the two cases apart",
        r"≈ \approx \sim \simeq": "bound the difference, as in `abs(a - b) < 0.01`",
        r"≡ \equiv := \triangleq \coloneqq": "write `=`",
        r"… \dots \ldots \cdots": "write every term, or use a sum",
        r"\over": r"write \frac{a}{b}",
        r"∂ \partial": r"write a derivative as diff(f, x) or \frac{\partial f}{\partial x}",
    }.items()
    for text in texts.split()
}


def is_word(name: str) -> bool:
    """Whether a name starts with several letters that might be meant as a product."""
    head = re.split("[_0-9]", name)[0]
    return len(head) != 1 and head not in GREEK


def is_upright(typed: str) -> bool:
    r"""Whether a name is typed as text, as `\mathrm{Var}` is."""
    return bool(re.match(rf"[{{\s]*(?:{TEXT}|\\rm\b)", typed))
