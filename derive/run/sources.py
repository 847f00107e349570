"""A paper's source files: their text, and the digests that tie evidence to them."""

import ast
import codecs
import hashlib
import io
import sys
import tokenize
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from derive.core.errors import InputError

