import pytest

from board_tab import WEEK, Clock, Tab, work_in
from orsched.serve.board.files import Files
from orsched.serve.board.routes import board_routes
from orsched.serve.caps import Caps
from serving import served


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, clock = tmp_path_factory.mktemp("board") / "work", Clock()

    def routes(jobs):
        work = work_in(folder, clock, jobs)
        return board_routes(work, Files(work), Caps())

    with served(Caps(), routes) as call:
        yield call, folder, clock


@pytest.fixture
def empty(server):
    tab = Tab(*server)
    tab.on_day(0)
    tab("delete")
    return tab


@pytest.fixture
def tab(empty):
    empty.load(WEEK)
    for name, day in ("a", 0), ("b", 1), ("c", 1):
        empty("move", patient=name, block=day)
    empty("settle")
    return empty
