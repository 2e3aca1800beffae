# cython: wraparound=False, initializedcheck=False
"""The fast path: recognises one statement in a buffer of bytes, without building anything.

It takes only what the grammar takes, and reads it the same way. It declines the rest, which
includes every faulty statement and one that the buffer holds only in part.
"""

from array import array

from pbproof.proof.joining import integer
from pbproof.proof.limits import MAX_DIGITS
from pbproof.proof.shapes import PATTERNS

# Kinds of token, as bits. The list of a statement's tokens ends in a kind of 0.
_NAME = 1  # two characters or more
_NEGATED = 2
_AUXILIARY = 4
_NEGATED_AUXILIARY = 8
_POSITIVE = 16  # unsigned, of up to 18 digits
_NEGATIVE = 32
_ZERO = 64
_SIGNED = 128  # such as `+5` and `-0`
_LONG = 256  # unsigned, of more digits; it has no value
_LONG_SIGNED = 512
_LABEL = 1024
_GOAL = 2048
_MAPS_TO = 4096
# The value of these is the code of their first character.
_SINGLE = 8192  # one letter or sign
_RELATION = 16384
_IMPLICATION = 32768
_SEPARATOR = 65536

_VARIABLE = _NAME | _AUXILIARY
_LITERAL = _VARIABLE | _NEGATED | _NEGATED_AUXILIARY
_SMALL = _POSITIVE | _NEGATIVE | _ZERO | _SIGNED
_INTEGER = _SMALL | _LONG | _LONG_SIGNED
_REFERENCE = _POSITIVE | _NEGATIVE | _LABEL

# Classes of character, as bits.
_LETTER = 1
_IN_NAME = 2
_DIGIT = 4
_BLANK = 8
_ENDS_WORD = 16


def _classify(code: int) -> int:
    character = bytes([code])
    letter = character.isalpha() or character == b"_"
    digit = character.isdigit()
    return (
        _LETTER * letter
        + _IN_NAME * (letter or digit or character in b"-^[]{}")
        + _DIGIT * digit
        + _BLANK * (character in b" \t\r\n")
        + _ENDS_WORD * (character in b" \t\r\n%:;<=>")
    )


_CLASSES = bytes(map(_classify, range(256)))


class Shape:
    """`rule` is the grammar's name of the statement. `continued` keywords start longer ones."""

    def __init__(self, rule: str, pattern: str) -> None:
        self.rule = rule
        self.pattern = pattern.lstrip("@=").encode()
        self.labelled = "@" in pattern
        self.keeps_keyword = "=" in pattern
        self.continued = False


def _by_keywords(table: dict[str, tuple[str, str]]) -> dict[bytes, Shape]:
    shapes = {keywords.encode(): Shape(*entry) for keywords, entry in table.items()}
    for keywords in list(shapes):
        while keywords := keywords.rpartition(b" ")[0]:
            shapes.setdefault(keywords, Shape("", "")).continued = True
    return shapes


_SHAPES = {version: _by_keywords(table) for version, table in PATTERNS.items()}


class Scanner:
    """Reads `data` from `position`, which lies on `line`; that line begins at `line_start`.

    After a successful `scan`, the statement lies in `data[position:end]`. Its arguments are the
    tokens from `first` up to `count`, and `references` lists those among them that name a
    constraint. A `doubtful` one may state a contradiction, or has a huge divisor for `m` or `n`.
    All of that stays as it is until the scan after the next `consume`.
    """

    def __init__(self, version: str) -> None:
        self.old = version == "2.0"
        self.shapes = _SHAPES[version]
        self.line = 1
        self.breaks = False
        self.line_start = self.position = self.first = self.count = self.reference_count = 0
        self.buffer = bytearray()
        self.load(b"")
        self._make_room(256)

    def load(self, data: bytes) -> None:
        """Go on in `data`, which starts with what was left at `position`."""
        self.line_start -= self.position
        self.position = 0
        self.size = len(data)
        self.data = data + b"\0"  # stops every loop, as no token holds it
        self.ready = False

    def take(self, text: bytes) -> bool:
        """Scan the first statement of `text`."""
        self.load(text + b"\n")
        return self.scan()

    def scan(self) -> bool:
        """Skip blanks, and recognise the statement or comment that follows."""
        if not self.ready:
            data = self.data
            at = self.position
            while _CLASSES[data[at]] & _BLANK:
                at += 1
            self.consume(at, True)
            self.labelled = self.opens = self.hinted = self.witnessed = self.doubtful = False
            self.reference_count = 0
            if data[at] == (ord("*") if self.old else ord("%")):
                self.rule, self.starts[0] = "comment", at
                self.end = self._line_end(at)
                self.ready = self.end < self.size
            else:
                self.ready = self._tokenise() and self._recognise()
        return self.ready

    def consume(self, end: int, breaks: bool) -> None:
        """Move on to `end`. `breaks` says that there may be line breaks on the way."""
        if breaks:
            data = self.data
            for at in range(self.position, end):
                code = data[at]
                if code == 10 or (code == 13 and not self.old and data[at + 1] != 10):
                    self.line += 1
                    self.line_start = at + 1
        self.position = end
        self.ready = False

    def is_literal(self, token: int) -> bool:
        return self.kinds[token] & _LITERAL != 0

    def is_small(self, token: int) -> bool:
        """Whether it is an integer, and `values` has it."""
        return self.kinds[token] & _SMALL != 0

    def is_at_least(self, token: int) -> bool:
        return self.kinds[token] == _RELATION and self.values[token] == ord(">")

    def symbol(self, token: int) -> int:
        """The code of a single letter or sign, or else 0."""
        return self.values[token] if self.kinds[token] == _SINGLE else 0

    def text(self, token: int) -> str:
        return self.data[self.starts[token] : self.ends[token]].decode("ascii")

    def label(self) -> str | None:
        return self.text(0) if self.kinds[0] == _LABEL else None

    def parts(self) -> list[tuple[int | str, ...]]:
        """The arguments, split at their separators and without any `->`."""
        parts: list[tuple[int | str, ...]] = []
        part: list[int | str] = []
        for token in range(self.first, self.count):
            kind = self.kinds[token]
            if kind & _SMALL:
                part.append(self.values[token])
            elif kind & _INTEGER:
                part.append(integer(self.text(token)))
            elif kind == _SEPARATOR:
                parts.append(tuple(part))
                part = []
            elif kind != _MAPS_TO:
                part.append(self.text(token))
        parts.append(tuple(part))
        return parts

    def absolute_ids(self, next_id: int) -> list[int]:
        """The references of a statement without labels, which comes just before `next_id`."""
        ids = []
        for index in range(self.reference_count):
            value = self.values[self.references[index]]
            ids.append(value + next_id if value < 0 else value)
        return ids

    def with_ids(self, ids: "array[int]") -> bytes:
        """The statement without its label, and with `ids` in place of its references."""
        size = self.end - self.starts[0] + 21 * self.reference_count
        if size > len(self.buffer):
            self.buffer = bytearray(2 * size)
        data, out = self.data, self.buffer
        size, done = 0, self.starts[1 if self.kinds[0] == _LABEL else 0]
        for index in range(self.reference_count + 1):
            stop = self.starts[self.references[index]] if index < self.reference_count else self.end
            for at in range(done, stop):
                out[size] = data[at]
                size += 1
            if index < self.reference_count:
                size = self._write_number(ids[index], size)
                done = self.ends[self.references[index]]
        return bytes(self.buffer[:size])

    def _write_number(self, number: int, at: int) -> int:
        out = self.buffer
        if number < 0:
            out[at] = ord("-")
            at, number = at + 1, -number
        end, rest = at + 1, number // 10
        while rest:
            end, rest = end + 1, rest // 10
        for place in range(end - 1, at - 1, -1):
            out[place] = 48 + number % 10
            number //= 10
        return end

    # Tokens

    def _make_room(self, tokens: int) -> None:
        self.kinds = array("i", [0]) * tokens
        self.starts = array("i", [0]) * tokens
        self.ends = array("i", [0]) * tokens
        self.references = array("i", [0]) * tokens
        self.values = array("q", [0]) * tokens

    def _line_end(self, at: int) -> int:
        data = self.data
        while at < self.size and data[at] != 10 and (self.old or data[at] != 13):
            at += 1
        return at

    def _tokenise(self) -> bool:
        """Read up to the next `;`, or in 2.0 the end of the line."""
        data = self.data
        classes = _CLASSES
        old = self.old
        at = self.position
        count = 0
        self.breaks = False
        while True:
            code = data[at]
            if code == 32:
                at += 1
                code = data[at]
            start = at
            value = 0
            at += 1
            if classes[code] & _DIGIT or (code in (43, 45, 35) and classes[data[at]] & _DIGIT):
                at = digits = start if classes[code] & _DIGIT else at
                while 0 <= (digit := data[at] - 48) <= 9:
                    if at - digits < 18:
                        value = 10 * value + digit
                    at += 1
                if at - digits > 1 and data[digits] == 48:
                    return False
                if at - digits > 18:
                    if code == ord("#") or at - digits > MAX_DIGITS:
                        return False
                    kind = _LONG if digits == start else _LONG_SIGNED
                elif digits == start:
                    kind = _POSITIVE if value else _ZERO
                elif code == ord("#"):
                    kind = _GOAL if value else _SINGLE
                elif code == ord("-"):
                    kind = _NEGATIVE if value else _SIGNED
                    value = -value
                else:
                    kind = _SIGNED
            elif classes[code] & _LETTER or code in (126, 36, 64):  # ~ $ @
                head = start
                if code == ord("~") and (classes[data[at]] & _LETTER or data[at] == ord("$")):
                    head = at
                    at += 1
                while classes[data[at]] & _IN_NAME:
                    at += 1
                if at - head == 1:
                    if head > start:
                        return False
                    kind, value = _SINGLE, code
                elif classes[data[head]] & _LETTER:
                    kind = _NEGATED if head > start else _NAME
                elif old or data[head] == ord("~"):
                    return False
                elif code == ord("@"):
                    kind = _LABEL
                else:
                    kind = _NEGATED_AUXILIARY if head > start else _AUXILIARY
            elif code == (10 if old else ord(";")):
                self.kinds[count] = 0
                self.count = count
                self.end = start if old else at
                return count > 0
            elif classes[code] & _BLANK or (code == ord("%") and not old):
                self.breaks = self.breaks or code != 32
                at = self._line_end(at) if code == ord("%") else at
                continue
            elif code == ord("-") and data[at] == ord(">"):
                kind = _MAPS_TO
                at += 1
            elif code in (43, 42, 45, 35):  # + * - #
                kind, value = _SINGLE, code
            elif code in (58, 59):  # : ;
                kind, value = _SEPARATOR, code
            elif code in (60, 61, 62) and data[at] == ord("="):  # < = >
                kind, value = _RELATION, code
                at += 1
                if code != ord(">") and data[at] == code + 1:  # <== ==>
                    kind = _IMPLICATION
                    at += 1
                elif code == ord("="):
                    return False
            else:
                return False
            if kind < _RELATION and not classes[data[at]] & _ENDS_WORD:
                return False
            if count + 2 >= len(self.kinds):
                self._make_room(2 * len(self.kinds))
                return self._tokenise()
            self.kinds[count] = kind
            self.values[count] = value
            self.starts[count] = start
            self.ends[count] = at
            count += 1

    # Statements. Each of these takes the index of a token and gives that of the next, or -1.

    def _recognise(self) -> bool:
        head = 1 if self.kinds[0] == _LABEL else 0
        at = head
        shape = self.shapes[b""]
        while self.kinds[at] & (_NAME | _SINGLE) and (at == head or shape.continued):
            longer = self.shapes.get(self.data[self.starts[head] : self.ends[at]])
            if longer is None:
                break
            shape = longer
            at += 1
        self.rule = shape.rule
        if not self.rule or (head and not shape.labelled):
            return False
        if at and self.kinds[at] & ~_SEPARATOR and self.starts[at] == self.ends[at - 1]:
            return False
        self.labelled = head == 1
        self.first = at - 1 if shape.keeps_keyword else at
        return self._match(shape.pattern, at)

    def _match(self, pattern: bytes, at: int) -> bool:
        for element in pattern:
            kind = self.kinds[at]
            if element == ord("?"):
                if not kind:
                    return True
            elif element == ord("!"):
                self.count = at
                self.end = self.ends[at - 1]
                return self.data[self.end] == ord("%") or _CLASSES[self.data[self.end]] & _BLANK > 0
            elif element in (58, 59):  # : ;
                at = at + 1 if kind == _SEPARATOR and self.values[at] == element else -1
            elif element == ord("C"):
                at = self._constraint(at)
            elif element == ord("P"):
                at = self._derivation(at)
            elif element == ord("W"):
                at = self._witness(at)
            elif element in (72, 76):  # H L
                at = self._references(at, element == ord("H"))
            elif element == ord("R"):
                self.hinted = True
                at = self._reference(at) if kind & _REFERENCE else -1
            else:
                at = self._rarer(element, at)
            if at < 0:
                return False
        return not self.kinds[at]

    def _rarer(self, element: int, at: int) -> int:
        kind = self.kinds[at]
        if element == ord("l"):
            while self.kinds[at] & (_NAME | _NEGATED):
                at += 1
            return at
        if element == ord("v"):
            while self.kinds[at] == _NAME and self._suits_order(at):
                at += 1
            return at
        if element == ord("O"):
            end = self._terms(at)
            end = end + 1 if self.kinds[end] & _INTEGER else end
            return end if end > at else -1
        if element == ord("n"):
            return at + 1 if kind == _NAME else at
        if element == ord("g"):
            return at + 1 if kind & (_NAME | _GOAL | _REFERENCE) else at
        if element == ord("h"):
            hinted = kind == _SEPARATOR and self.values[at] == ord(":")
            return at + 2 if hinted and self.kinds[at + 1] & _REFERENCE else at
        if element == ord("B"):
            found = kind & _INTEGER != 0 or (kind == _NAME and self.text(at) == "INF")
        elif element == ord("S"):
            self.opens = True
            found = kind == _NAME and self.text(at) == ("begin" if self.old else "subproof")
        elif element == ord("N"):
            found = kind == _NAME and self._suits_order(at) and self.text(at)[0] != "_"
        elif element == ord("G"):
            found = kind & (_GOAL | _REFERENCE) != 0
        else:
            found = kind & (_INTEGER if element == ord("I") else _POSITIVE | _ZERO) != 0
        return at + 1 if found else -1

    def _suits_order(self, token: int) -> bool:
        """Format 2.0 has fewer characters for the names in an order."""
        if self.old:
            for at in range(self.starts[token], self.ends[token]):
                if self.data[at] in (45, 91, 93):  # - [ ]
                    return False
        return True

    def _reference(self, at: int) -> int:
        self.references[self.reference_count] = at
        self.reference_count += 1
        self.labelled = self.labelled or self.kinds[at] == _LABEL
        return at + 1

    def _references(self, at: int, hints: bool) -> int:
        while True:
            if self.kinds[at] & _REFERENCE:
                at = self._reference(at)
            elif hints and self.kinds[at] == _SINGLE and self.values[at] == ord("~"):
                at += 1
            else:
                return at
            self.hinted = hints

    def _terms(self, at: int) -> int:
        while self.kinds[at] & _INTEGER and self.kinds[at + 1] & _LITERAL:
            at += 2
        return at

    def _constraint(self, at: int) -> int:
        """Also sets `doubtful`, unless the constraint is plainly no contradiction."""
        guard = at
        while self.kinds[at] & _LITERAL:
            at += 1
        if at > guard:
            if self.old or self.kinds[at] != _IMPLICATION:
                return -1
            if self.values[at] == ord("<") and at > guard + 1:
                return -1
            at += 1
        end = self._terms(at)
        if self.kinds[end] != _RELATION or not self.kinds[end + 1] & _INTEGER:
            return -1
        if at == guard:
            degree = self.values[end + 1]
            if self.values[end] == ord("<"):
                degree = -degree
            else:
                while at < end and degree > 0:
                    if self.kinds[at] == _LONG:
                        degree = 0
                    elif self.kinds[at] & _SMALL and self.values[at] > 0:
                        degree -= self.values[at]
                    at += 2
            self.doubtful = degree > 0 or not self.kinds[end + 1] & _SMALL
        return end + 2

    def _witness(self, at: int) -> int:
        while self.kinds[at] & _VARIABLE:
            self.witnessed = True
            at += 2 if self.kinds[at + 1] == _MAPS_TO else 1
            kind = self.kinds[at]
            if not (kind & (_LITERAL | _ZERO) or (kind == _POSITIVE and self.values[at] == 1)):
                return -1
            at += 1
        return at

    def _derivation(self, at: int) -> int:
        depth = 0
        while self.kinds[at]:
            kind = self.kinds[at]
            after = self.values[at + 1] if self.kinds[at + 1] == _SINGLE else 0
            if kind == _SINGLE:
                if self.values[at] == ord("+"):
                    depth -= 1
                elif self.values[at] != ord("s"):
                    return -1
                at += 1
            elif after in (42, 100) or (after in (99, 110, 109, 45) and not self.old):  # *d cnm-
                if not kind & (_POSITIVE | _LONG):
                    return -1
                self.doubtful |= kind == _LONG and after in (109, 110)  # m n
                at += 2
            elif after == ord("w") and kind & _VARIABLE:
                at += 2
            elif kind & (_REFERENCE | _LITERAL):
                depth += 1
                at = self._reference(at) if kind & _REFERENCE else at + 1
            else:
                return -1
            if depth < 1:
                return -1
        return at if depth == 1 else -1
