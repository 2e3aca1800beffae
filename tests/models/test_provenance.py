"""A reader says which format it read and where each constraint stood, and it can be stopped."""

import pytest

from pbproof.budget import Budget, Stopped
from pbproof.readers import read_stated

MPS = "ROWS\n N o\n L cap\n E both\nCOLUMNS\n x o 1 cap 1\n x both 1\nRANGES\n both 2\nENDATA\n"


def stated(text, folder):
    (folder / "model").write_text(text)
    return read_stated(folder / "model")


@pytest.mark.parametrize(
    ("text", "format", "rows"),
    [
        (
            "Min\n x\nst\n a: x\n + y >= 1\n\n x <= 3\n b : 1 <= x+y <= 2\nEnd\n",
            "LP",
            [("a", 4), ("", 7), ("b", 8), ("b", 8)],
        ),
        (MPS, "MPS", [("cap", 3), ("both", 4), ("both", 4)]),
        ("min: 0.5 a ;\n1 a >= 1 ;\n\n@cap 1 a\n 1 b <= 1 ;\n", "OPB", [("", 2), ("cap", 4)]),
    ],
)
def test_names_and_lines_of_constraints(text, format, rows, tmp_path):
    model = stated(text, tmp_path)
    assert (model.format, [(row.name, row.line) for row in model.constraints]) == (format, rows)


@pytest.mark.parametrize(
    ("text", "format"), [("min: 1 a ;\n", "OPB"), ("o1 2 1 0\n", "MCNF"), ("h 1 0\n", "WCNF")]
)
def test_format_of_an_instance(text, format, tmp_path):
    assert stated(text, tmp_path).format == format


class Countdown(Budget):
    def __init__(self, polls):
        self.polls = polls

    def tick(self):
        self.polls -= 1
        if not self.polls:
            raise Stopped


@pytest.mark.parametrize(
    ("head", "line", "tail"),
    [
        ("", "h 1 2 0\n", ""),
        ("", "o1 3 1 2 0\n", ""),
        ("min: 1 a ;\n", "1 a 1 b >= 1 ;\n", ""),
        ("Min\n x\nst\n", " x + y >= 1\n", "End\n"),
        ("Min\n x", " + 2 x", "\nEnd\n"),
        ("ROWS\n N o\nCOLUMNS\n", " x{} o 1\n", "ENDATA\n"),
    ],
)
def test_a_long_file_can_be_stopped_on_the_way(head, line, tail, tmp_path):
    text = head + "".join(map(line.format, range(200_000))) + tail
    with Countdown(50).applied(), pytest.raises(Stopped):
        stated(text, tmp_path)
