"""How a patient is named where there is little room."""

import pytest

from builders import patient
from orsched.report.plan.terms import surname


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Ed Ford", "Ford"),
        ("Ford, Ed", "Ford"),
        ("FORD Ed", "FORD"),
        ("Ford E.", "Ford"),
        ("Mrs A. B. Quill", "Quill"),
        ("Ed de Vries", "de Vries"),
        ("García López, Ana", "García López"),
        ("王芳", "王芳"),
        ("", ""),
    ],
)
def test_a_surname_is_found_as_hospitals_write_it(name, expected):
    assert surname(patient("a", details={"name": name})) == expected
