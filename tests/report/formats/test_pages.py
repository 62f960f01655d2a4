"""What stands on the pages of a PDF."""

import re
import subprocess

import pytest
from support import example, require_program, run


def pages(path):
    require_program("pdftotext")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, encoding="utf-8").stdout
    return [[" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in text.split("\f")[:-1]]


def test_a_batch_whose_tables_end_all_around_the_foot_of_a_page(write):
    counts = range(17, 28)
    for count in counts:
        rows = "".join(f"  Row {n}: {{standard: 1 mV}}\n" for n in range(count))
        write(f"{count}.yaml", f"title: Title {count}\noutputs: {{E: {{value: 1 V}}}}\nrows:\n{rows}")
    write("broken.yaml", "model: y = x\ninputs: {}")
    run("eval", ".", "-o", "r.pdf")
    first, *others = pages("r.pdf")
    listed = {line.split()[1]: int(re.findall(r"\d+", line)[-1]) for line in first if line.startswith("Title")}
    assert len(listed) == len(counts) and all(
        f"Title {count} method: gum" in others[page - 2] for count, page in listed.items()
    )
    assert "broken.yaml, line 1" in " ".join(first)
    for page in others:
        text = "\n".join(page)
        assert re.search("SHA-256 [0-9a-f]{16}", page[0]) and "Title" in page[0] + page[1]
        if "±" in text:
            assert len(re.findall(r"Row \d+ 1.00 B", text)) >= 2
        if "B normal" in text:
            assert "Sensitivity" in text
        assert len(page) > 8


@pytest.mark.parametrize("ending", ["pdf", "html", "tex"])
def test_gum_h1_is_set_as_the_si_brochure_has_it(write, tmp_path, ending):
    run("eval", write("b.yaml", example("gum-h1-end-gauge")), "-o", f"r.{ending}")
    if ending == "pdf":
        (page,) = pages("r.pdf")
        text, wanted = "".join("".join(page).split()), ["11.5×10⁻⁶°C⁻¹", "l=50.000838mm,U=92nm", "−0.1°C"]
    elif ending == "html":
        text = (tmp_path / "r.html").read_text(encoding="utf-8")
        wanted = [
            "<i>l</i><sub>S</sub>",
            "50.000\u202f838\u00a0mm",
            'indented"><td class="text">random',
            "<b>Warning.</b> <i>l</i>",
        ]
    else:
        text, wanted = (
            (tmp_path / "r.tex").read_text(),
            [r"\textit{l}\textsubscript{S}", r"50.000\,838~mm", r"\quad random"],
        )
    assert [each for each in wanted if each not in text] == []
    assert [each for each in ("l_S", r"l\_S", "e-6", "e−6", "1/°C", "`l`") if each in text] == []
