import subprocess

import pytest
from support import budget, require_program, run

from ucalc.report.formats.plain_text import narrowed

NO_FONT_HAS = "\U00030edd\U0010fff0"


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("6½ digit, ¼ turn", "ascii", "6 1/2 digit, 1/4 turn"), ("ø Ł ά æ Đ ı", "ascii", "o L alpha ae D i"),
        ("a ≠ b, 5 ㎛, 20 ℃, 10⁺³", "ascii", "a != b, 5 um, 20 degC, 10^+3"), ("ø Ł µV", "cp1252", "ø L uV"),
        ("Ток ±", "cp1251", "Ток +/-"), ("電", "ascii", "\\u96fb"),
    ],
)  # fmt: skip
def test_text_in_a_narrow_encoding(text, encoding, shown):
    assert narrowed(text, encoding) == shown


def titled(write, title, name="x"):
    points = f"points: [{{label: {name}}}, {{label: b}}]"
    return write("b.yaml", f"title: {title}\n" + budget(f"y = {name}", points, **{name: "value: 1, standard: 1"}))


def test_latex_sets_fractions_and_letters(write, tmp_path):
    done = run("eval", titled(write, '6½ digit "a" ø Ł ά ą ő ℃'), "-o", "b.tex")
    assert (
        r"6\ensuremath{\tfrac{1}{2}} digit ``a'' \o{} \L{} \ensuremath{\acute{\alpha}}"
        in (tmp_path / "b.tex").read_text()
    )
    assert done.stderr == ""
    require_program("pdflatex")
    subprocess.run(["pdflatex", "-halt-on-error", "b.tex"], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("title", "name", "file", "missing"),
    [
        (f"Ток {NO_FONT_HAS}", "x", "b.pdf", f"has: `{NO_FONT_HAS[0]}` and"), ("Ток", "x", "b.tex", "`Т`, `о` and `к`"),
        ("Việt đ", "x", "b.tex", "`ệ` and `đ`"),
        ("A", "電", "b.html", "charts draws a box for these characters: `電`"),
    ],
)  # fmt: skip
def test_a_missing_glyph_is_a_warning(write, title, name, file, missing):
    done = run("eval", titled(write, title, name), "-o", file, "--strict")
    assert (done.exit_code, "warning[missing-glyph]" in done.stderr) == (0, True)
    assert missing in " ".join(done.stderr.split())


def test_letters_that_a_pdf_has_are_no_warning(write):
    assert run("eval", titled(write, "Ток ά Ł ș 6½ ≈"), "-o", "b.pdf").stderr == ""
