"""Sessions that are opened only if they pay."""

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, as_text
from orsched.files.tables.option_values import status_key
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers, statuses
from orsched.model.instance import Instance
from orsched.model.opening_costs import FILL, most_worth, with_opening_costs


def optional_rows(table: Table, options: TableOptions) -> list[bool]:
    """For each row, whether its own column or a status says so."""
    marks = [[bool(flag) for flag in table.read("optional", numbers.flag)]]
    for cells in map(table.cells, table.family("status")):
        answers = (options.statuses.get(status_key(as_text(cell))) for cell in cells)
        senses = (
            answer or statuses.meaning("blocks", cell) for answer, cell in zip(answers, cells, strict=True)
        )
        marks.append([sense == "optional" for sense in senses])
    return list(map(any, zip(*marks, strict=True)))


def price_optional(instance: Instance, table: Table, options: TableOptions) -> Instance:
    """Gives the usual cost to each optional session that has none."""
    rows, optional = table.record_rows or [], optional_rows(table, options)
    _doubt_money(instance, table, rows)
    unpriced = [b for b, k in enumerate(rows) if optional[k] and not instance.blocks[b].cost]
    if not unpriced:
        return instance
    instance = with_opening_costs(instance, {instance.blocks[b] for b in unpriced})
    blocks = (instance.blocks[b] for b in unpriced)
    costs = some(f"{block.cost:g} for {block.room} on {instance.day_name(block.day)}" for block in blocks)
    table.note(
        f"An optional session with no cost is opened only if it adds {FILL:.0%} of the score of a full list"
        f" of the patients next in line. So its cost is {costs}."
    )
    return instance


def _doubt_money(instance: Instance, table: Table, rows: list[int]) -> None:
    """A cost that no list could repay is probably in another unit."""
    pairs = zip(rows, instance.blocks, strict=True)
    dear = sorted({k for k, block in pairs if block.cost and block.cost > most_worth(instance, block) > 0})
    if dear and "cost" in table.vague:
        answers = "blocks.cost=", f"blocks.cost={table.header('cost')}"
        cause = (
            f"is more than the scores of any list add up to. If it is money, give --column {answers[0]} to"
            f' have a cost set by rule; if it is in points of score, give --column "{answers[1]}"'
        )
        table.refuse(dear[0], "cost", cause, "ambiguous", Ask("columns", answers))
    else:
        table.note_rows(
            "A cost counts against scores, and no list would repay this one", dear, "doubtful_data"
        )
