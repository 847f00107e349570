"""What the words around a formula say about it."""

import re
from enum import Enum

from derive.manuscript.tex.passages import Passage


class Mood(Enum):
    DEFINES = "defines"  # let, where, write
    SUPPOSES = "supposes"  # if, when, solves: it need not hold in general
    CONCLUDES = "concludes"  # hence, gives
    PLAIN = "plain"


def _words(text: str) -> str:
    return r"\b(?:" + "|".join(text.replace("_", " ").split("|")) + r")\b"


_MOODS = re.compile(
    "(?P<DEFINES>"
    + _words(
        r"let(?!_us)|letting|defin\w+|denot\w+|writ(?:e|ing)|put|introduc\w+|call|conjecture|guess|form"
    )
    + r"|(?:,|\$|^)\s*(?:where|here|with)\b)|(?P<SUPPOSES>"
    + _words(
        r"if|when|whenever|where|unless|suppos\w+|assum\w+|provided|set|setting|until|such_that|subject_to"
        r"|satisf\w+|solves?|solutions?_(?:of|to)|roots?_of|conditions?|constraints?|requir\w+|must|need"
        r"|equations?(?!\s*[(#])|equat(?:e|ing)|iff|case|whether|want|choos\w+|impos\w+|equilibrium|indifferent|break-?even"
    )
    + ")|(?P<CONCLUDES>"
    + _words(
        r"hence|thus|therefore|so|then|gives?|giving|yields?|yielding|follows?|obtain|get|find|impl\w+"
        r"|becomes?|leads?_to|solving|substitut\w+|simplif\w+|reduces?|consequently|namely|that_is|i\.e"
        r"|or|equivalently|rearrang\w+|differentiat\w+|conclude|see_that"
    )
    + ")"
)
# A formula may be shown in order to be rejected, or hold only roughly.
_REJECTED = _words(
    r"wrong\w*|false\w*|incorrect\w*|erroneous\w*|mistake[sn]|mistakenly|typo|misprint|contradict\w+"
    r"|absurd|impossible|naive\w*|tempt\w+|claim(?:s|ed)?|disprove|fallac\w+|a_(?:common_)?(?:mistake|error)"
)
_ROUGH = _words(
    r"approximat\w+|roughly|neglect\w*|ignor\w+|drop\w*|lineari[sz]\w+|modulo|asymptotic\w*"
    r"|(?:to|of|at)_(?:first|second|leading)\W+order|up_to_(?:a|an|terms|constants?)|taylor|small|large"
)
_ALIKE = _words(r"identical|symmetr\w+|homogeneous|same|equal(?:ly)?|agree|coincide|common|alike")
_DENIED = _words(r"not|never|cannot|nor|would|fails?|true|whether|instead_of|rather_than|unlike")
_EXPLAINS = _words(
    r"where|with|in_which|here|since|because|using|use[ds]?|for|if|when|as|by|from|defin\w+"
    r"|provided|recall\w*"
)
_POSITIVE = r"rates?|size|price|cost|speed|length|capacity|intensity|load"
_SIGNED = "growth|interest|discount|inflation|tax|shadow|marginal|net|drift"
_SIGNS = {"positive": ">", "non-?negative": ">=", "negative": "<"}


def mood(words: str) -> Mood:
    """The last cue before a formula decides."""
    cues = [match.lastgroup for match in _MOODS.finditer(words.lower())]
    return Mood[cues[-1]] if cues and cues[-1] else Mood.PLAIN


def is_denied(passage: Passage) -> bool:
    """Whether the author may not believe the formula."""
    near = f"{passage.before.rpartition('$')[2][-50:]} {passage.after.partition('$')[0][:40]}"
    whole = f"{passage.before} {passage.after}"
    verdict = re.match(r"\W*(?:This|That|But|However|It)\b[^.]{0,40}", passage.later)
    rejected = re.search(_REJECTED, whole.lower()) or (
        verdict and re.search(f"{_REJECTED}|not (?:true|correct|hold|right)", verdict[0])
    )
    return passage.posed or bool(rejected or re.search(_DENIED, near.lower()))


def is_rough(passage: Passage) -> bool:
    return bool(re.search(_ROUGH, f"{passage.before} {passage.after}".lower()))


def equates(passage: Passage) -> bool:
    """Whether the words may say that namesakes, such as two firms' prices, are equal."""
    return bool(re.search(_ALIKE, f"{passage.earlier} {passage.before} {passage.after}".lower()))


def explains(passage: Passage, after_one: bool) -> bool:
    """Whether a formula explains one before it in its sentence, or carries on a list that does."""
    _, earlier, clause = passage.before.lower().rpartition("$")
    listed = after_one and re.fullmatch(r"\W*(?:is [\w ,-]+)?(?:and)? *", clause)
    return bool(earlier and (listed or re.search(_EXPLAINS, clause)))


def is_introduced(passage: Passage) -> bool:
    """Whether a lone name is given a meaning here, as in "let $p$ be"."""
    named = re.match(r"\s*(?:now )?(?:be|denote|stand for|represent)s?\b", passage.after)
    return bool(named and re.search(r"\b[Ll]et(?: now)? $", passage.before))


def is_matrix(passage: Passage) -> bool:
    before = re.search(
        r"\b(?:matrix|matrices|vectors?|operators?)[ ,]*(?:\$(?:,| and|, and) )*$", passage.before
    )
    return bool(
        before
        or re.match(
            r"(?:(?:,| and) \$)* (?:is|be|are)(?: [\w$-]+){0,4} (?:matri|vector)", passage.after
        )
    )


def is_integer(passage: Passage) -> bool:
    return bool(
        re.search(r"\b(?:integers?|natural numbers?) $", passage.before)
        or re.match(r" (?:is|be) an? (?:[\w-]+ )?integer", passage.after)
    )


def sign(passage: Passage) -> str:
    """The relation to 0 that the words give a lone name."""
    before = passage.before
    in_a_case = mood(before) == Mood.SUPPOSES and "ssum" not in before
    for word, relation in _SIGNS.items():
        it_is = rf"(?:all |both |strictly |an? )*{word}\b(?! or)"
        said = re.match(rf"(?:(?:,| and|, and) \$)* (?:is|are|be) {it_is}", passage.after)
        named = re.search(rf"(?<![\w-]){word} (?:\w+ )?(?:\$(?:,| and|, and) )*$", before)
        of_all = re.search(
            rf"(?:^|\. )\s*(?:All|Both)(?: of)?(?: these| \w+)? are {it_is}", passage.later
        )
        if (said and not in_a_case) or named or of_all:
            return relation
    signed = re.search(rf"(?:{_SIGNED}) \w+ (?:of )?$", before)
    return ">" if re.search(rf"\b(?:{_POSITIVE}) (?:of )?$", before) and not signed else ""


def supposes(passage: Passage, start: int = 0) -> bool:
    """Whether its sentence, from some place on, opens a case of its own."""
    cues = _words("if|when|whenever|case|suppose|instead|otherwise|now|similarly|likewise")
    return bool(re.search(cues, passage.before[start:].lower()))
