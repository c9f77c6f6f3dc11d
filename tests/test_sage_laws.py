"""Sage's own ``TestSuite`` passes on every public kind of object."""

import pytest
import test_stored
import test_stored_kinds
from sage.misc.sage_unittest import TestSuite as Suite
from sage.structure.sage_object import SageObject

import sage_padicradii
from sage_padicradii import DifferentialModule, catalogue


@pytest.fixture(scope="module")
def values():
    M = DifferentialModule("D - 1", 3)
    found = test_stored.values() | test_stored_kinds.values()
    del found["error"]  # exceptions have no equality
    open_case = catalogue.apery(p=3, shift=3**40)
    return found | {
        "certificate": M.dual().certificate(),
        "conjectured radii": open_case.radii(depth=1, proof=False),
        "conjectured profile": open_case.radii_along(depth=1, proof=False),
        "conjectured slopes": open_case.padic_slopes(depth=1, proof=False),
        "index": catalogue.legendre(p=3).euler_characteristic(),
    }


def test_every_public_class_has_a_value(values):
    public = (getattr(sage_padicradii, name) for name in sage_padicradii.__all__)
    classes = [value for value in public if isinstance(value, type)]
    assert len(classes) >= 4
    assert all(any(isinstance(value, kind) for value in values.values()) for kind in classes)


def test_the_suite_passes(values, capsys):
    reports = {}
    for name, value in values.items():
        Suite(value).run()
        reports[name] = capsys.readouterr().out
    assert {name: text for name, text in reports.items() if text} == {}


def test_the_suite_notices_a_value_that_does_not_come_back(capsys):
    class Local(SageObject):
        pass

    Suite(Local()).run()
    assert "_test_pickling" in capsys.readouterr().out
