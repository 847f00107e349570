"""Tokens waiting to be read, and TeX's ways of taking an argument from them."""

from collections.abc import Sequence

from derive.core.errors import InputError
from derive.manuscript import limits
from derive.manuscript.tex.tokens import PARAGRAPH, Token


class Stream:
    def __init__(self, tokens: Sequence[Token] = ()) -> None:
        self.waiting = list(reversed(tokens))

    def push(self, tokens: Sequence[Token]) -> None:
        self.waiting += reversed(tokens)

    def peek(self) -> str:
        """What comes next, after any spaces."""
        return next((t.text for t in reversed(self.waiting) if t.text != " "), "")

    def take(self, text: str) -> bool:
        if found := self.peek() == text:
            while self.waiting.pop().text != text:
                pass
        return found

    def single(self) -> Token:
        """One command or character."""
        if not self.peek():
            raise InputError("the text ends where an argument should come")
        while (token := self.waiting.pop()).text == " ":
            pass
        if token.text.isalpha() and len(token.text) > 1:
            self.waiting.append(token._replace(text=token.text[1:]))
            return token._replace(text=token.text[0])
        return token

    def argument(self) -> list[Token]:
        if self.peek() in ("}", "$"):
            return []
        return self.until("}") if self.take("{") else [self.single()]

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        if not self.take(opening):
            return None
        return self.until(closing, opening if opening == "(" else "")

    def until(self, closing: str, opening: str = "") -> list[Token]:
        """Up to a token outside braces, which is dropped. If none comes, nothing is taken."""
        depth, size = 0, len(self.waiting)
        for place in range(size - 1, max(size - limits.MACRO_TOKENS, 0) - 1, -1):
            text = self.waiting[place].text
            if text == closing and depth == 0:
                taken = self.waiting[:place:-1]
                del self.waiting[place:]
                return taken
            depth += (text in ("{", opening)) - (text == "}" or bool(opening) and text == closing)
            if depth < 0 or (text == PARAGRAPH and depth == 0 and closing != "}"):
                break
        raise Unclosed(f"a `{closing}` is missing")

    def word(self) -> str:
        return "".join(token.text for token in self.argument()).strip()


class Unclosed(InputError):
    """An argument has no end."""
