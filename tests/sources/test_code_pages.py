import pytest
from support import budget, result, run

from ucalc.sources.encodings import decode

TEXTS = [
    ("cp1250", "napětí"), ("cp1250", "Číslo měření, příští týden, 23 °C"), ("cp1250", "Napięcie wyjściowe było"),
    ("cp1250", "Hőmérséklet"), ("cp1254", "Sıcaklık ölçümü"), ("cp1257", "Įtampa ir srovė"),
    ("cp1251", "Напряжение на выходе калибратора"), ("cp1252", "Prüfstand, Maß in µm, 5 m³, Ø 3, 6½ digit"),
    ("cp1252", "Température très élevée"), ("cp1252", "Calibração e medição"), ("cp1252", "Måling på høyde"),
]  # fmt: skip


@pytest.mark.parametrize(("page", "text"), TEXTS)
def test_the_letters_of_a_language_choose_the_page(page, text):
    assert decode(f"title: {text}\n".encode(page), "b.yaml").content == f"title: {text}\n"


@pytest.mark.parametrize(("text", "guess"), [("Prüfstand 20 °C", None), ("20 °C ± 1 µm²", None), ("très", "cp1252")])
def test_a_guess_is_one_that_could_change_a_word(text, guess):
    assert decode(text.encode("cp1252"), "b.yaml").guessed_encoding == guess


@pytest.mark.parametrize(
    ("page", "heading"),
    [
        ("cp1250", "Počet"),
        ("cp1251", "Ток"),
        ("cp1253", "Τάση"),
        ("cp852", "Napětí"),
        ("cp932", "電圧"),
        ("cp1252", "Mètre"),
    ],
)
def test_the_name_in_the_budget_chooses_the_page(write, page, heading):
    write("run.csv", f"n;{heading} [V]\n1;1,5\n2;2,5\n".encode(page))
    text = budget("y = x", x=f"readings: {{file: run.csv, column: {heading}}}")
    assert result(text).estimate == 2
    assert "guess" not in run("eval", write("b.yaml", text)).stdout


def test_a_guess_is_told(write):
    write("run.csv", "Počet;U\n1;1,5\n2;2,5\n".encode("cp1250"))
    text = "title: Napětí\n" + budget("y = x", x="readings: {file: run.csv, column: U}")
    done = run("eval", write("b.yaml", text.encode("cp1250")))
    assert "Napětí" in done.stdout
    assert "code page guessed as cp1252" in " ".join(done.stdout.split())
    assert "code page cp1250, which is a guess" in " ".join((done.stdout + done.stderr).split())
