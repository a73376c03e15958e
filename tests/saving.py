"""Save a table as people do, and sum up capture histories."""

import io

import openpyxl
import pandas


def summary(animals):
    """From the definitions."""
    days = range(len(animals[0]))
    return (
        [sum(a[t] for a in animals) for t in days],
        [sum(a[t] and any(a[:t]) for a in animals) for t in days],
        [sum(any(a[:t]) for a in animals) for t in days],
    )


def saved(rows, chance, frames=True):
    form = chance.choice([",", ";", "\t", " ", "xlsx"] + ["frame"] * frames)
    if form == "frame":
        return pandas.DataFrame(rows[1:], columns=rows[0])
    head = [chance.choice([str.upper, str.lower, str, " {} ".format])(str(x)) for x in rows[0]]
    above = chance.choice([[], [["Étang survey of 2020"], []], [["# a comment"]]])
    if form == "xlsx":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in [*above, head, *rows[1:]]:
            book.active.append(list(row))
        book.save(file)
        return io.BytesIO(file.getvalue())
    point, tail = chance.random() < 0.3, chance.choice(["", form * 2])

    def cell(x):
        text = f"{x}.0" if point and isinstance(x, int) else str(x)
        return text if form != " " else f'"{text}"' if " " in text else text or "."

    lines = [
        *(" ".join(row) for row in above),
        *(form.join(map(cell, row)) + tail for row in [head, *rows[1:]]),
        "",
    ]
    text = chance.choice(["\n", "\r\n", "\n\n"]).join(lines)
    return io.BytesIO(text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
