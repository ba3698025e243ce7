"""Distance and adjacency matrices: square tables, with or without names, and Matrix Market."""

import io
import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pcst.formats import limits
from pcst.formats.graphs.records import numbered_network
from pcst.formats.hints import Hints
from pcst.formats.simple_edges import are_paired, examples
from pcst.formats.tables import column_names
from pcst.formats.tables.cells import Cells, Strings, as_numpy, strings, take, written
from pcst.formats.tables.header import trimmed
from pcst.formats.tables.network import Network
from pcst.formats.tables.numerals import looks_numeric
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, quoted, short_name
from pcst.model.arrays import Floats, Integers
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import Choice
from pcst.model.words import counted

_ENDLESS = ("inf", "+inf", "infinity", "∞")
_NO_ENTRY = (*_ENDLESS, "nan", "x", "–", "—")
_ROWS_ABOVE = 20
_MARKET_SIZES = re.compile(rb"^[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*$", re.M)


def read_matrix(cells: Cells, hints: Hints) -> Network | None:
    """The graph, if the cells are a square matrix."""
    if hints.edges_as not in (None, "matrix") or hints.source is not None or len(cells) < 2:
        return None
    if len(cells) > cells.widths.max() + _ROWS_ABOVE or cells.widths.max() > limits.COLUMNS:
        return None
    if all(map(looks_numeric, cells.row(1)[1:3])):
        _refuse_surplus_row(cells)
    if network := _find_square(cells, hints):
        return network
    square = _without_other_columns(cells, trimmed(cells.row(0)))
    return _find_square(square, hints) if square else None


def _find_square(cells: Cells, hints: Hints) -> Network | None:
    sample = [*range(min(len(cells), _ROWS_ABOVE + 2)), len(cells) - 1]
    rows = {row: trimmed(cells.row(row)) for row in sample}
    width = max(map(len, rows.values()))
    if cells.separator == " " and len(cells) > 3 and (np.diff(cells.widths[-4:]) < 0).all():
        return None  # rows that grow shorter are lists, or a triangle that has lost its indent
    for margin in (1, 0):  # the columns of row names
        first = len(cells) - (width - margin)
        fits = 0 <= first <= _ROWS_ABOVE and width - margin > 1
        if fits and (network := _read_square(cells, rows, first, margin, hints)):
            return network
    return None


def _without_other_columns(cells: Cells, header: list[str]) -> Cells | None:
    """A matrix within a wider table: a column of names, and a column headed by each of these."""
    for column in range(len(header) if 2 < len(cells) <= len(header) else 0):
        if cells.row(1)[column : column + 1] in (
            [name] for name in header if not looks_numeric(name)
        ):
            names = cells.column(column, 1).to_pylist()
            if len(set(names)) < len(names) or not set(names) <= set(header):
                continue
            wanted = [column, *sorted(map(header.index, names))]
            rows = list(zip(*(cells.column(at).to_pylist() for at in wanted), strict=True))
            others = examples(name for at, name in enumerate(header) if at not in wanted)
            notes = (WarningNote(f"passed over {others} beside the matrix"),) if others else ()
            square = Cells.of_rows(cells.name, rows, cells.lines.tolist())
            return replace(
                square, separator=cells.separator, notes=cells.notes + notes, stored=cells.stored
            )
    return None


def _read_square(
    cells: Cells, rows: dict[int, list[str]], first: int, margin: int, hints: Hints
) -> Network | None:
    size = len(cells) - first
    body = (cell for row in rows if row >= first for cell in rows[row][margin : margin + 50])
    entries = [looks_numeric(cell) or cell.lower() in _NO_ENTRY for cell in body if cell]
    headed = first > 0 and hints.header is not False and len(rows[first - 1]) >= size
    titles = [rows[row] for row in range(first - headed)]
    if sum(entries) <= 0.9 * len(entries) or any(sum(map(bool, row)) >= size for row in titles):
        return None
    # A plain matrix has the same first row and column too, but a number where they meet.
    # R's V1 heads a column of data, too.
    corner = rows[first - 1][:-size] if headed else []
    if corner and (looks_numeric(corner[0]) or corner[0] == "V1") and not hints.header:
        return None
    across = rows[first - 1][-size:] if headed else None
    down = cells.column(0, first).to_pylist() if margin else None
    names = down or across
    if names and (len(set(names)) < size or "" in names):
        return None
    order = _same_names(across, down) if across and down else None
    sure = order is not None or hints.edges_as == "matrix"
    if not sure and across and _heads_a_table(across):
        return None
    try:
        values, endless = _values(cells, first, margin, hints)
    except InputError:
        if sure or size > 3:
            raise
        return None
    values = values if order is None else values[:, order]
    if not sure and not _looks_like_a_matrix(values, cells, bare=not names):
        return None
    notes = list(cells.notes)
    if not names and (values[0] == np.arange(size)).all():
        header = Choice("it names the nodes", {"header": True})
        notes.append(WarningNote("took the first row as distances", header))
    if across and margin and all(map(looks_numeric, across)) and _heads_a_table(across):
        entries_too = Choice("they are entries", {"header": False})
        notes.append(WarningNote("took the first row and column as names", entries_too))
    network = _dense_network(cells.name, values, endless, hints, notes)
    return _named(network, names) if names else network


def _dense_network(
    file: str, values: Floats, endless: bool, hints: Hints, notes: list[str]
) -> Network:
    """`values` are NaN where there is no entry. `endless` says that some of those were infinite."""
    known = ~np.isnan(values)
    # Where infinity marks the missing edges, 0 is a cost like any other.
    present = known & ((values != 0) | endless)
    np.fill_diagonal(present, False)
    _refuse_similarities(file, values.diagonal(), values[present], hints)
    zeros = known.sum() - known.diagonal().sum() - present.sum()
    if zeros and (values[present] != 1).any():
        notes.append(f"took {counted(int(zeros), 'zero')} off the diagonal as no edge")
    tails, heads = np.nonzero(present)
    return entry_network(file, len(values), tails, heads, values[present], hints, notes)


def _refuse_similarities(file: str, diagonal: Floats, others: Floats, hints: Hints) -> None:
    if (diagonal == 1).all() and (others != 1).any() and not hints.cost_from and hints.cost is None:
        choices = [
            Choice("make costs of them", {"cost_from": "complement"}),
            Choice("take them as costs", {"cost": "weight"}),
        ]
        raise InputError.asking("the diagonal is 1, so these are similarities", choices, file)


def _refuse_surplus_row(cells: Cells) -> None:
    """Names above and beside show a matrix, even if a row of totals keeps it from being square."""
    names = [name for name in trimmed(cells.row(0))[1:] if not looks_numeric(name)]
    down = cells.column(0, 1).to_pylist()
    if len(down) > len(names) > 1 and down[: len(names)] == names and len(set(down)) == len(down):
        cause = f"the matrix has a row too many: no column is called {quoted(down[len(names)])}"
        raise InputError(cause, cells.name, int(cells.lines[len(names) + 1]))


def _same_names(across: list[str], down: list[str]) -> list[int] | None:
    """The column of each row. R writes `New.York` and `X1` above `New York` and `1`."""

    def as_r_writes(name: str) -> str:
        return re.sub(r"^[XV](?=\d)|\W", "", name)

    for same in (str, as_r_writes):
        places = {same(name): column for column, name in enumerate(across)}
        if len(places) == len(down) and places.keys() == set(map(same, down)):
            return [places[same(name)] for name in down]
    return None


def _heads_a_table(names: list[str]) -> bool:
    """Whether the row above a square is a table's header, or just its first row."""
    if all(map(looks_numeric, names)):
        return names not in ([str(n + start) for n in range(len(names))] for start in (0, 1))
    return sum(len(name) > 1 and column_names.is_known(name) for name in names) > 0


def _values(cells: Cells, first: int, margin: int, hints: Hints) -> tuple[Floats, bool]:
    """The entries, NaN where there is none, and whether some are infinite."""
    size = len(cells) - first
    entries = pa.concat_arrays([cells.column(margin + column, first) for column in range(size)])
    lower = pc.utf8_lower(entries)
    rows = np.flatnonzero(~as_numpy(pc.is_in(lower, strings(_NO_ENTRY))))
    table = Table(
        cells.name,
        ("the matrix",),
        (take(entries, rows),),
        np.tile(cells.lines[first:], size)[rows],
        decimal=hints.decimal,
        semicolons=cells.separator == ";",
        stored=cells.stored,
    )
    table.refuse_error_cells(0)
    values = np.full(size * size, np.nan)
    values[rows] = table.numbers(0)
    return values.reshape(size, size).T, pc.is_in(lower, strings(_ENDLESS)).true_count > 0


def _looks_like_a_matrix(values: Floats, cells: Cells, bare: bool) -> bool:
    """A few edges or points can fill a square too, but hardly with such a pattern."""
    size, plain = len(values), np.nan_to_num(values)
    hollow = not plain.diagonal().any()
    even = np.allclose(plain, plain.T) or not np.triu(plain).any() or not np.tril(plain).any()
    mirrored = np.allclose(plain, plain.T) and (hollow or (plain.diagonal() == 1).all())
    if (size == 3 and mirrored) or (size > 3 and (hollow or even or np.isin(plain, (0, 1)).all())):
        return True
    if bare and (size > 4 or (size == 3 and hollow)):
        choices = [
            Choice("they are a matrix", {"edges_as": "matrix"}),
            Choice("each row is an edge", {"edges_as": "list"}),
        ]
        raise InputError.asking("the numbers fill a square", choices, cells.name)
    return False


def _named(network: Network, names: list[str]) -> Network:
    assert network.listed is not None and network.edges is not None
    ids: Strings = strings(names)
    ends = [take(ids, as_numpy(end.cast(pa.int64())) - 1) for end in network.edges.columns[:2]]
    edges = replace(network.edges, columns=(*ends, *network.edges.columns[2:]))
    listed = replace(network.listed, columns=(ids,))
    return replace(network, edges=edges, listed=listed, whole_ids=False, counted=False)


def entry_network(
    file: str,
    size: int,
    tails: Integers,
    heads: Integers,
    values: Floats,
    hints: Hints,
    notes: list[str],
) -> Network:
    """The graph of a matrix's entries off the diagonal. Only an uneven matrix has arcs."""
    half = (tails < heads).all() or (tails > heads).all()
    name, arcs = short_name(file), None
    if not hints.directed and are_paired(np.column_stack([tails, heads]), values):
        upper = tails < heads
        tails, heads, values = tails[upper], heads[upper], values[upper]
    elif not half:
        arcs = np.ones(len(values), bool)
    elif not hints.directed:
        one_way = Choice("its entries are arcs", {"directed": True})
        notes.append(WarningNote(f"{name} fills one triangle, read as undirected", one_way))
    columns = {"weight": written(values)} if (values != 1).any() else {}
    network = numbered_network(file, size, np.column_stack([tails, heads]), columns)
    notes.insert(0, f"read {name} as a matrix of {counted(size, 'node')}")
    return replace(network, arcs=arcs, counted=True, notes=tuple(notes))


def is_matrix_market(text: Text) -> bool:
    return text.data[:100].lstrip().lower().startswith((b"%%matrixmarket", b"%matrixmarket"))


def read_matrix_market(text: Text, hints: Hints) -> Network:
    """An entry that a sparse matrix stores is an edge, even if it is 0."""
    from scipy.io import mmread

    sizes = _MARKET_SIZES.search(text.data)
    if sizes is None:
        raise InputError("there is no line with the numbers of rows and columns", text.name)
    size, columns, line = int(sizes[1]), int(sizes[2]), text.line_at(sizes.start())
    if size != columns or not size:
        cause = f"the matrix has {size:,} rows and {columns:,} columns, but a graph's is square"
        raise InputError(cause, text.name, line)
    limits.check_announced(size, len(text.data), text.name, line)
    banner = text.data[:100].lower()
    diagonal = -size if b"skew" in banner else size
    least = size * size if b"general" in banner else (size * size + diagonal) // 2
    least = int(sizes[3]) if sizes[3] else least
    if least > text.data.rstrip().count(b"\n", sizes.end()):
        raise InputError(f"the file is cut short: it announces {least:,} entries", text.name, line)
    if b"," in text.data[sizes.end() :]:  # the library would read 1,5 as 1
        cause = "Matrix Market needs a decimal point, not a comma"
        raise InputError(cause, text.name, text.line_at(text.data.index(b",", sizes.end())))
    head = re.sub(rb"(?i)^\s*%+matrixmarket", b"%%MatrixMarket", text.data[: sizes.end()])
    # Fortran writes 1.5D+02, of which the library would read 1.5.
    body = head + text.data[sizes.end() :].rstrip().translate(bytes.maketrans(b"Dd", b"Ee")) + b"\n"
    try:
        matrix = mmread(io.BytesIO(body))
    except (ValueError, OverflowError, RuntimeError, IndexError) as error:
        raise InputError(f"this is not sound Matrix Market ({error})", text.name) from None
    if matrix.dtype.kind == "c":
        raise InputError("complex entries are no costs; write their absolute values", text.name)
    if isinstance(matrix, np.ndarray):
        endless = matrix == np.inf
        return _dense_network(
            text.name, np.where(endless, np.nan, matrix), endless.any(), hints, []
        )
    tails, heads, values = matrix.row, matrix.col, matrix.data
    off = (tails != heads) & (values != np.inf) & ~np.isnan(values)
    _refuse_similarities(text.name, matrix.diagonal(), values[off], hints)
    return entry_network(text.name, size, tails[off], heads[off], values[off], hints, [])


def fitted_to_tables(network: Network) -> Network:
    """A matrix does not name its nodes, so the tables beside it decide how they are counted."""
    assert network.listed is not None and network.edges is not None
    size, notes = len(network.listed), list(network.notes)
    tables = [_with_row_numbers(table, network.listed.columns[0]) for table in network.nodes]
    ids = {
        cell
        for table in tables
        for column in (column_names.find_all(table.header or (), "id") or [0])[: len(table.columns)]
        for cell in table.columns[column].to_pylist()
    }
    from_zero = "0" in ids and str(size) not in ids
    note = f"counted the nodes of {network.listed.title} from {0 if from_zero else 1}"
    notes.append(WarningNote(note) if tables and not ids & {"0", str(size)} else note)
    network = replace(network, nodes=tuple(tables), notes=tuple(notes))
    if not from_zero:
        return network
    return replace(_named(network, [str(node) for node in range(size)]), whole_ids=True)


def _with_row_numbers(table: Table, ids: Strings) -> Table:
    """A column with a number for each node gives their prizes, unless it names them all."""
    if len(table.columns) != 1 or len(table) != len(ids) or not table.is_numeric(0):
        return table
    cells = table.columns[0]
    if (
        len(cells.unique()) == len(ids)
        and pc.is_in(cells, ids).true_count >= len(ids) - 1
        and not table.header
    ):
        return table
    note = f"took the numbers in {table.title} as the nodes' values, in their order"
    header = ("id", table.header[0] if table.header else "prize")
    return replace(table, header=header, columns=(ids, cells), notes=(*table.notes, note))
