"""The mathematics of functions, branches, implicit equations and complex quantities in documents."""

import re
import subprocess
from xml.etree import ElementTree

import pytest
from support import require_program, run

BUDGET = """
model: |
  W_r(t) = if(t <= 0, 1, if(t > 5, 2, t))
  Z = conj(complex(a, W_r(a)))*polar(2, a)
  y = re(Z) + pt_ratio([20 °C]) + cal(2) - (-a*z)*exp(-a*z*2)
implicit: {unknowns: {z: 1}, equations: [z^3 = a]}
fits: {cal: {x: [1, 2, 3, 4], y: [2, 3, 5, 6], x0: 2, parameters: [b, c]}}
inputs: {a: {value: 1, standard: 0.001}}
"""


@pytest.fixture
def shown(write):
    return lambda *arguments: run("eval", write("b.yaml", BUDGET), *arguments).stdout


def test_latex(shown):
    text = re.sub(r"\\text(it|up)\{([^{}]*)\}|\s|\\left|\\right", lambda match: match[2] or "", shown("-f", "latex"))
    assert r"{W}_{r}(t)=\begin{cases}1&if\t\leq0\\{}\begin{cases}2&if\t>5\\{}t&otherwise\end{cases}&otherwise" in text
    assert r"Z={(a+j\cdot{W}_{r}(a))}^{*}\cdot2\cdot{e}^{j\cdota}" in text
    assert r"-(-a\cdotz\cdotexp(-a\cdotz\cdot2))" in text
    assert r"y=Re(Z)+" in text and r"cal(x)=b+c\cdot(x-2)" in text and r"{z}^{3}=a" in text


def test_latex_compiles(shown):
    require_program("pdflatex")
    shown("-o", "b.tex")
    assert subprocess.run(["pdflatex", "-halt-on-error", "b.tex"], capture_output=True, input=b"").returncode == 0


def test_mathml_is_well_formed(shown):
    pieces = [ElementTree.fromstring(each) for each in re.findall(r"<math.*?</math>", shown("-f", "html"))]
    assert "{1ift≤0{2ift>5totherwiseotherwise" in "".join(text for each in pieces for text in each.itertext())


def test_pdf(shown):
    require_program("pdftotext")
    shown("-o", "b.pdf")
    text = subprocess.run(["pdftotext", "b.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    assert text.count("otherwise") == 2 and "IEC 60751" in text and "solved for z, starting from 1" in text
