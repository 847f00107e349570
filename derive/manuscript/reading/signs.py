"""What LaTeX's commands mean to a reader."""

from derive.core import names
from derive.syntax import vocabulary


def _commands(text: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in text.split())


_SPELLINGS = {
    "<=": r"\le \leq \leqslant \leqq ≤",
    ">=": r"\ge \geq \geqslant \geqq ≥",
    "!=": r"\ne \neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    ":=": r"\coloneqq \coloneq \triangleq \equiv \doteq \defeq",
    "=:": r"\eqqcolon \eqcolon",
    r"\approx": r"\simeq \sim \cong \propto \ll \gg \asymp \lesssim \gtrsim \subset \subseteq "
    r"\supset \supseteq \notin \succ \succeq \prec \preceq \succsim \mapsto "
    r"\gtrless \lessgtr \perp \leftarrow \gets",
    r"\to": r"\rightarrow \longrightarrow",
    r"\implies": r"\Rightarrow \Longrightarrow \therefore",
    r"\iff": r"\Leftrightarrow \Longleftrightarrow \leftrightarrow "
    r"\Leftarrow \Longleftarrow \impliedby",
    r"\cdot": r"\times \cdotp \centerdot · ×",
    "*": r"\ast \star",
    "-": "− –",
    "/": r"\div \slash",
    ":": r"\colon \vcentcolon",
    "|": r"\vert \mid",
    r"\|": r"\Vert",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\dots": r"\ldots \cdots \vdots \ddots \dotsc \dotsb \hdots …",
    r"\quad": r"\qquad \hfill",
    "\\\\": r"\cr \newline",
    r"\mathrm": r"\operatorname \mathsf \mathtt",
}
SYNONYMS = {text: plain for plain, texts in _SPELLINGS.items() for text in texts.split()}
JOINED = {":=": ":=", "=:": "=:", r"\not=": "!=", r"\not\in": r"\approx", "<=": "<=", ">=": ">="}
JOINED |= {"<<": r"\approx", ">>": r"\approx", "..": r"\dots", r"\dots.": r"\dots"}
JOINED |= {r"\arg\max": r"\argmax", r"\arg\min": r"\argmin"}

EQUALITIES = frozenset(("=", ":=", "=:"))
ORDERS = frozenset(("<", "<=", ">", ">=", "!="))
RELATIONS = EQUALITIES | ORDERS | {r"\approx", r"\to", r"\in"}
ARROWS = frozenset((r"\implies", r"\iff"))
ARITHMETIC = frozenset(("+", "-", r"\cdot", "/", r"\pm", r"\mp"))
MARKS = {"*": "star", r"\prime": "prime", r"\dagger": "dagger", r"\#": "sharp", r"\circ": "o"}

EXTREMES = _commands("max min sup inf argmax argmin limsup liminf")
FUNCTIONS = _commands("exp log ln") | {f"\\{name}" for name in vocabulary.CIRCULAR}
BINDERS = _commands("sum prod lim int bigcup bigcap") | EXTREMES
OPERATORS = FUNCTIONS | BINDERS | _commands("arg Pr")

CLOSES = {")": ("(", "["), "]": ("[", "("), r"\rvert": (r"\lvert", r"\left."), r"\}": (r"\{",)}
CLOSES |= {rf"\r{name}": (rf"\l{name}",) for name in ("floor", "ceil", "angle", "Vert")}
OPENS = frozenset(text for texts in CLOSES.values() for text in texts)
TAKE_NO_GROUP = RELATIONS | ARROWS | ARITHMETIC | BINDERS | OPENS | set(CLOSES)
TAKE_NO_GROUP |= _commands("quad partial over choose forall dots Pr")

ACCENTS = {f"\\{command}": accent for accent, command in names.ACCENTS.items()}
ACCENTS |= {r"\widetilde": "tilde", r"\widehat": "hat", r"\overline": "bar", r"\breve": "breve"}
ACCENTS |= {r"\grave": "grave", r"\acute": "acute", r"\mathring": "ring"}
ACCENTS |= {r"\mathscr": "scr", r"\mathfrak": "frak", r"\mathit": "", r"\mathnormal": ""}
ACCENTS |= dict.fromkeys(_commands("mathbf bm pmb"), "bf")
ACCENTS |= dict.fromkeys(_commands("mathds mathbbm Bbb"), "bb")
ACCENTS |= dict.fromkeys(_commands("ushort underbar"), "under")
UPRIGHT = frozenset((r"\mathrm",))
TEXTS = _commands("text textrm textit textbf textsf textsc texttt textup textnormal mbox hbox emph")
ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1}
LAYOUTS = frozenset(("split", "aligned", "alignedat", "gathered", "multlined", "array", "subarray"))
PROSE = vocabulary.PROSE | {"and", "or", "as", "by", "at", "st"}

INVISIBLE = frozenset(("~", "$", r"\ ", *(f"\\{c}" for c in ",;:!>/"))) | _commands(
    "nonumber notag displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits thinspace "
    "enspace medspace thickspace negthinspace qedhere qed allowbreak displaybreak relax protect "
    "xspace ensuremath boxed lefteqn mathop mathrel mathbin mathord mathopen mathclose mathclap "
    "mathrlap mathllap smash substack shoveleft shoveright MoveEqLeft mathstrut strut hline par "
    "tiny scriptsize footnotesize small normalsize large Large normalfont centering noindent rm it "
    "IEEEnonumber IEEEyesnumber nobreak unskip expandafter"
)
# Commands that show nothing, with the arguments that go with them.
SKIPPED = dict.fromkeys(
    _commands(
        "label tag hspace vspace phantom hphantom vphantom color textcolor scalebox index footnote "
        "noalign mspace raisebox eqref ref cref sidenote marginpar hyperlink hypertarget"
    ),
    1,
) | {r"\resizebox": 2}
