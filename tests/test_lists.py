"""Lists as people save them read like a clean list."""

import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sage_padicradii.sweeps.lists import read_list, read_one

CLEAN = [("1.10", "theta^2 - T*(theta + 1/2)^2"), ("Apéry", "D - 1"), ("Airy", "[[0, 1], [T, 0]]")]
PLAIN = "".join(f"{name}: {text}\n" for name, text in CLEAN)


def read(source, notes=None):
    return [entry[:2] for entry in read_list(source, ([] if notes is None else notes).append)]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    (tmp_path / "list").write_bytes(PLAIN.replace("\n", end).encode(encoding))
    assert read(tmp_path / "list") == CLEAN


def test_a_stray_byte_spoils_nothing_else(tmp_path):
    (tmp_path / "list").write_bytes(b"D\nAp\xe9ry: " + "θ - 1".encode())
    notes = []
    assert read(tmp_path / "list", notes) == [("D", "D"), ("Apéry", "θ - 1")]
    assert len(notes) == 1 and "line 2" in notes[0] and "Latin-1" in notes[0]


def test_two_files_joined(tmp_path):
    (tmp_path / "list").write_bytes(codecs.BOM_UTF8 + PLAIN.encode() + PLAIN.encode("utf-8-sig"))
    assert read(tmp_path / "list") == CLEAN * 2


FORMS = ["'{}', {}", '"{}","{}"', "‘{}’, {},", "{}: {}", "{} := {};", "{},{}", "{};{};;", "{}\t{}"]
FORMS += ['"\'{}\'"," {}"']
FILLERS = ["", "```text", "  ", "# a: D", "% note", "// note", "-----", ",,"]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(CLEAN),
            st.sampled_from(FORMS),
            st.sampled_from(FILLERS),
            st.sampled_from(["", " \t", "  # why, and: how"]),
        ),
        min_size=1,
    ),
    st.sampled_from(["", "My operators\n", "Calabi-Yau list: order 4\n", "name, operator\n"]),
)
def test_layout_changes_nothing(lines, title):
    text = "".join(f"{gap}\n {form.format(*pair)}{tail}\n" for pair, form, gap, tail in lines)
    assert read(title + text) == [line[0] for line in lines]


@pytest.mark.parametrize(
    "text",
    ["D - 1", "-T*D + 1", "[0, 1; T, 0]", "{{0, 1}, {T, 0}}", "diff(y(x), x) = y(x)", "y'' = x y"]
    + ["matrix([[0, 1], [T, 0]])", r"\partial - \frac{1}{2}", "thta - 1", "alpha*D - beta"],
)
def test_a_bare_formula_is_neither_split_nor_a_title(text):
    assert read(text + "\n") == [(text, text)]


def test_a_tab_inside_an_operator():
    assert read("D\t- T*D\n") == [("D - T*D", "D - T*D")]
    assert read("D4.1\tD - 1\n") == [("D4.1", "D - 1")]


def test_titles_are_reported_and_later_prose_is_a_bad_line():
    notes = []
    entries = list(read_list("My operators\n\na: D\nsome more words\n", notes.append))
    assert entries == [("a", "D", "line 3"), ("some more words", "some more words", "line 4")]
    assert notes == ["line 1 is read as a title: My operators"]


def test_wrapped_lines():
    text = "a: D^2\n+ T*D\n   - 1\n-D + 1\nb: D +\nD - 2\n"
    assert [text for _, text in read(text)] == ["D^2 + T*D - 1", "-D + 1", "D +", "D - 2"]


def test_folder(tmp_path):
    files = {
        "op.10": "D\n- 10",
        "op.2.txt": "# two\nD -\n2\n",
        "README.md": "Words",
        ".hidden": "D",
    }
    for name, text in (files | {"both": "D - 1\nD - 2", "empty": ""}).items():
        (tmp_path / name).write_text(text)
    notes = []
    assert read(tmp_path, notes) == [("op.2", "D - 2"), ("op.10", "D - 10")]
    assert [("README" in n, "both" in n, "empty" in n).index(True) for n in notes] == [0, 1, 2]


def test_one_operator_in_a_file(tmp_path):
    path = tmp_path / "op"
    path.write_text("[[0, 1],\n [T, 0]]\n")
    assert read_one(path, print) == "[[0, 1], [T, 0]]"
    path.write_text("D - 12\\\n34\n")
    assert read_one(path, print) == "D - 1234"
    path.write_text("D - 1\nD - T\n")
    with pytest.raises(ValueError, match="second operator on line 2"):
        read_one(path, print)


def test_python_containers():
    assert read(dict(CLEAN)) == read(iter(CLEAN)) == read(PLAIN.splitlines()) == CLEAN


def test_binary_file(tmp_path):
    (tmp_path / "list.xlsx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00\x08")
    with pytest.raises(ValueError, match="not a text file"):
        read(tmp_path / "list.xlsx")
