"""Lists as people save them read like a clean list."""

import codecs
import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sage_padicradii.reading.text import parse_operator
from sage_padicradii.sweeps.lists import read_list, read_one

CLEAN = [("1.10", "theta^2 - T*(theta + 1/2)^2"), ("Apéry", "D - 1"), ("Airy", "[[0, 1], [T, 0]]")]
PLAIN = "".join(f"{name}: {text}\n" for name, text in CLEAN)


def read(source, notes=None, **options):
    report = ([] if notes is None else notes).append
    return [entry[:2] for entry in read_list(source, report, **options)]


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
    assert read({"a": "\n D\n - 1\n", "b": "D - 1\nD"}) == [("a", "D - 1"), ("b", "D - 1\nD")]


def test_binary_file(tmp_path):
    (tmp_path / "list.xlsx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00\x08")
    with pytest.raises(ValueError, match="not a text file"):
        read(tmp_path / "list.xlsx")


def test_an_unindented_minus_after_a_name_is_reported():
    notes = []
    entries = read("a: D^2\n- T\n-D + 1\nb: D\n - 1\n", notes)
    assert [text for _, text in entries] == ["D^2", "- T", "-D + 1", "D - 1"]
    assert len(notes) == 1 and "line 2" in notes[0] and "of its own" in notes[0]


@pytest.mark.parametrize(
    "text",
    ["θ - z, θ = z d/dz", r"D - z, \quad D := z\,d/dz", "y' = y, y(0) = 1", "D - a, where a = 2"]
    + ["Mat([0,1;x,0])", "Der[x]-x", "<0, 1; x, 0>", "'diff(y,x) = y", "delta - z, delta = theta"]
    + [r"\begin{equation}\label{eq:one} \theta - z \end{equation}"],
)
def test_other_notations_are_neither_split_nor_titles(text):
    assert read(f"{text}\nD, L = D - 1\n") == [(text, text), ("D", "L = D - 1")]


def test_names_of_let_make_no_title():
    text = "eps delta - zeta"
    assert read(text + "\n") == []
    assert read(text + "\n", let={"eps": "1", "delta": "theta", "zeta": "T"}) == [(text, text)]


def test_a_display_of_several_lines(tmp_path):
    display = "\\begin{align}\nL &= \\theta^2 % the first term\n\\\\\n&- z\n\\end{align}\n"
    (tmp_path / "op").write_text("(* a note *)\n" + display)
    texts = [read_one(tmp_path / "op", print), read(display + "a: D\n")[0][1]]
    for text in [*texts, read({"a": display})[0][1]]:
        assert parse_operator(text) == parse_operator("theta^2 - z")


@given(
    st.permutations(["Name", "Operator", "degree", "note"]),
    st.sampled_from([",", ";", "\t", "|"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["", "My operators\n\n", "# a comment\n"]),
    st.sampled_from([None, "name, operator", ("NAME", "Operator")]),
)
def test_a_header_names_the_columns(columns, separator, quoting, title, keys):
    file = io.StringIO()
    writer = csv.DictWriter(file, columns, delimiter=separator, quoting=quoting)
    for (name, text), note in zip(CLEAN, ["", 'see: "a, b;\nc" #3', "D (it's"]):
        if name != "Apéry":
            writer.writeheader()
        writer.writerow({"Name": name, "Operator": text, "degree": 1, "note": note})
    assert read(title + file.getvalue(), keys=keys) == CLEAN
    assert read(file.getvalue().splitlines(), keys=keys) == CLEAN


@pytest.mark.parametrize(
    "header, form",
    [
        ("| id | **operator** |\n|:--|--|", "| {0} | `{1}` |"),
        ("equation, label", "{1}, '{0}'"),
        ("# name, order, operator", "{0}, 2, {1}  # a comment"),
        ("AESZ    operator    order", "{0}   {1}   2"),
    ],
)
def test_tables_that_are_typed(header, form):
    assert read("\n".join([header, *(form.format(*pair) for pair in CLEAN)])) == CLEAN


def test_tables_in_doubt():
    notes = []
    entries = read("operator,name\nD - 0,5,a\n,b\n-D,c\n", notes)
    assert entries == [("line 2", "D - 0,5,a"), ("c", "-D")]
    assert "3 fields" in notes[1] and "line 3 has no operator" in notes[2]
    with pytest.raises(ValueError, match="id, operator, matrix.*keys="):
        read("id,operator,matrix\na,D,[[0]]\n")
    assert read("id,operator,matrix\na,D,[[0]]\n", keys="id,matrix") == [("a", "[[0]]")]
    assert read("n\tnote\toperator\n#N/A\t\t'D'\n# 2\t\tD\n") == [("#N/A", "D")]
    assert read("name,operator\nA*b,D\n") == [("A*b", "D")]
    assert read("ode, D - 1\nmatrix, [[0]]\n") == [("ode", "D - 1"), ("matrix", "[[0]]")]


@given(
    st.permutations(["new num", "d-form", "note"]),
    st.sampled_from(["{} = {}", "{}={}", "{}: {}", '  "{}": "{}",']),
    st.sampled_from(["", "\n", "\n-----\n", "[record]\n"]),
)
def test_records(keys, form, gap):
    rows = [{"new num": name, "d-form": text, "note": "D = 1, or: 2"} for name, text in CLEAN]
    text = gap.join("".join(form.format(key, row[key]) + "\n" for key in keys) for row in rows)
    assert read("A database\n" + text, keys="New Num,d-form") == CLEAN
    assert read(rows, keys=["new num", "d-form"]) == CLEAN
    assert read(text, keys="d-form") == [(text, text) for _, text in CLEAN]


def test_records_that_are_wrapped_or_lack_a_key(tmp_path):
    text = "id = 1\nL = D^2\n- T\nn = 2\n\nid = 2\nn = 3\n\nL = D +\n 1\n\nid = 4\n\nL = D\nT\n"
    notes = []
    assert read(text, notes, keys="id,L") == [("1", "D^2 - T"), ("D + 1", "D + 1"), ("4", "D\nT")]
    assert notes == ["left out: the record 2 has no l"]
    (tmp_path / "one").write_text("id = 7\nL = D - 1\n")
    assert read_one(tmp_path / "one", print, keys="L") == "D - 1"
    assert read(tmp_path, keys="id,L") == [("7", "D - 1")]


@pytest.mark.parametrize(
    "keys, words",
    [
        (None, "records with the keys id, form.*keys="),
        ("id,operator", "'operator'; the keys are id, form"),
        ("name,form", "'name'; the keys are id, form"),
        ("a,b,c", "cannot read the keys"),
        (3, "cannot read the keys"),
    ],
)
def test_records_need_their_keys(keys, words):
    with pytest.raises(ValueError, match=words):
        read("id = 1\nform = D - 1\n\nid = 2\nform = D - 2\n", keys=keys)
