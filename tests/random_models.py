"""Random expressions in a, b, c and d that are smooth for values from 0.5 to 2, in a notation that Python shares."""

from hypothesis import strategies as st

_TEMPLATES = [
    "({0} + {1})", "({0} - {1})", "{0}*{1}", "{0}/(2 + sin({1}))", "sqrt(1 + ({0})**2)", "ln(3 + cos({0}))",
    "exp(tanh({0}))", "atan({0})*{1}", "(2 + cos({0}))**sin({1})", "atan2({0}, 3 + sin({1}))",
]  # fmt: skip
expressions = st.recursive(
    st.sampled_from("abcd"),
    lambda inner: st.builds(str.format, st.sampled_from(_TEMPLATES), inner, inner),
    max_leaves=6,
)
