import pytest
from logs import REFUSED, offered, read, reading
from support import BUDGETS, budget, codes, evaluation

from ucalc.sources.encodings import decode

TEXTS = [
    ("cp1250", "napětí"), ("cp1250", "Číslo měření, příští týden, 23 °C"), ("cp1250", "Napięcie wyjściowe było"),
    ("cp1250", "Hőmérséklet"), ("cp1254", "Sıcaklık ölçümü"), ("cp1257", "Įtampa ir srovė"),
    ("cp1251", "Напряжение на выходе калибратора"), ("cp1252", "Prüfstand, Maß in µm, 5 m³, Ø 3, 6½ digit"),
    ("cp1252", "Température très élevée"), ("cp1252", "Calibração e medição"), ("cp1252", "Måling på høyde"),
    ("cp932", "測定記録のファイルです"), ("utf-16-le", "Ω"), ("utf-16-be", "U"), ("utf-32", "Ω"), ("utf-8-sig", "Ω"),
]  # fmt: skip


@pytest.mark.parametrize(("page", "text"), TEXTS)
def test_text_in_the_usual_encodings(page, text):
    assert decode(f"title: {text}\n".encode(page), "b.yaml").content == f"title: {text}\n"


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_example_as_windows_would_save_it(path):
    data = path.read_text(encoding="utf-8").encode("cp1252", "ignore")
    assert decode(data, "b.yaml").content == data.decode("cp1252")


def test_the_first_letter_beyond_ascii_may_come_late(write):
    assert read(write, ("U\n" + "1000 mV\n" * 40_000 + "1000000 µV\n").encode("cp1252")) == (1, 40_001, [])


@pytest.mark.parametrize(("page", "heading"), [("cp852", "Napětí"), ("cp949", "전압"), ("mac-roman", "Größe")])
def test_encoding_names_a_page_that_is_not_detected(write, page, heading):
    content = f"n;{heading} [V]\n1;1,5\n2;2,5\n".encode(page)
    assert read(write, content, heading) == REFUSED
    assert "`encoding: " in evaluation(reading(heading, "V")).diagnostics[0].help
    assert read(write, content, heading, more=f", encoding: {page}") == (2, 2, [])


@pytest.mark.parametrize("unit", ["L", None])
def test_a_unit_that_a_wrong_page_spoils_is_never_dropped(write, unit):
    content = "n;Volume (m³)\n1;1,5\n2;2,5\n".encode("cp1252")
    found = read(write, content, "Volume", unit)
    right = (2000 if unit else 2, 2, [])
    assert found == right or offered(write, content, "Volume", unit)[-1] == right


@pytest.mark.parametrize(
    ("encoding", "flag"), [("latin-99", "invalid-value"), ("hex", "invalid-value"), ("utf-8", "data-file")]
)
def test_an_encoding_that_does_not_fit(write, encoding, flag):
    assert read(write, "U (µV)\n1\n2\n".encode("cp1252"), more=f", encoding: {encoding}").flags == [f"error {flag}"]


def test_a_stored_budget_may_allow_the_note_of_a_guess():
    assert codes(budget("y = x", "allow: [guessed-encoding]", x="value: 1, standard: 1")) == []
