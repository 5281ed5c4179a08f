"""Workbooks of three forms, at any size. They hold simulated numbers and no stored values."""

import random
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from openpyxl import Workbook
from openpyxl.utils import get_column_letter as letter

AGES = 36
YEARS = 30
ROUNDS = 50


def wide(path: Path, formulas: int) -> None:
    """A harvest rule on an age-structured stock: many replicates of 30 years, a row for each year."""
    draw = random.Random(1)
    book = Workbook(write_only=True)
    stock = book.create_sheet("Stock")
    runs = book.create_sheet("Runs")
    weights = [100 * (1 - 2.718 ** (-0.4 * age)) ** 3 for age in range(AGES)]
    stock.append([0.2, 0.3, 50_000, 1000, 3000])  # M, target F, trigger, and the recruitment curve
    stock.append([None, *weights])
    stock.append([None, *(weight * (weight > 50) for weight in weights)])
    oldest = letter(AGES + 1)
    spawners, fishing, catch = (letter(AGES + n) for n in (2, 3, 4))
    for row in range(1, YEARS * -(-formulas // (YEARS * (AGES + 3))) + 1):
        if row % YEARS == 1:
            older = [f"=Stock!$D$1*EXP(-{age}*Stock!$A$1)" for age in range(1, AGES)]
        else:
            older = [f"={letter(age + 1)}{row - 1}*EXP(-Stock!$A$1-${fishing}{row - 1})" for age in range(1, AGES)]
        runs.append(
            [
                draw.gauss(0, 0.6),
                f"=Stock!$D$1*{spawners}{row}/(Stock!$E$1+{spawners}{row})*EXP(A{row})",
                *older,
                f"=SUMPRODUCT(C{row}:{oldest}{row},Stock!$C$3:${oldest}$3)",
                f"=Stock!$B$1*MIN(1,MAX(0,{spawners}{row}/Stock!$C$1))",
                f"={fishing}{row}/({fishing}{row}+Stock!$A$1)*(1-EXP(-{fishing}{row}-Stock!$A$1))"
                f"*SUMPRODUCT(B{row}:{oldest}{row},Stock!$B$2:${oldest}$2)",
            ]
        )
    stock.append([f"=AVERAGE(Runs!{catch}1:{catch}{row})"])
    book.save(path)


def rounds(path: Path, formulas: int) -> None:
    """Fifty rounds of a cohort analysis tuned to a survey, each round resting on the one before."""
    draw = random.Random(2)
    ages = 10
    cohorts = -(-formulas // (ROUNDS * (2 * ages + 2)))
    book = Workbook(write_only=True)
    data = book.create_sheet("Data")
    work = book.create_sheet("Rounds")
    for _ in range(cohorts):
        data.append([draw.uniform(50, 150) * 0.7 ** (column % ages) for column in range(2 * ages)])
    data.append([0.2])
    natural = f"Data!$A${cohorts + 1}"
    first_residual = letter(ages + 2)
    last_residual = letter(2 * ages + 1)
    for row in range(1, ROUNDS * cohorts + 1):
        cohort = (row - 1) % cohorts + 1
        numbers = [
            f"={letter(age + 2)}{row}*EXP({natural})+Data!{letter(age + 1)}{cohort}*EXP({natural}/2)"
            for age in range(ages)
        ]
        survivors = f"=Data!J{cohort}" if row <= cohorts else f"={letter(2 * ages + 2)}{row - cohorts}"
        residuals = [f"=LN(5*Data!{letter(ages + age + 1)}{cohort}/{letter(age + 1)}{row})" for age in range(ages)]
        improved = f"={letter(ages + 1)}{row}*EXP(AVERAGE({first_residual}{row}:{last_residual}{row}))"
        work.append([*numbers, survivors, *residuals, improved])
    book.save(path)


def chain(path: Path, formulas: int) -> None:
    """Each cell reads the one above it, so nothing can be computed side by side."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Chain")
    sheet.append([1.0, 0.9999])
    for row in range(1, formulas + 1):
        sheet.append([f"=A{row}*$B$1+1"])
    book.save(path)


def irregular(path: Path, formulas: int) -> None:
    """Random formulas over earlier rows, with their own constants, so that hardly any two share a shape."""
    draw = random.Random(3)
    width = 10
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Mixed")
    sheet.append([draw.uniform(1, 2) for _ in range(width)])

    def term(row: int, depth: int) -> str:
        above = draw.randint(max(1, row - 20), row - 1)
        if depth == 0:
            return draw.choice([f"{letter(draw.randint(1, width))}{above}"] * 2 + [f"{draw.uniform(1, 2):.3f}"])
        a = term(row, depth - 1)
        b = term(row, draw.randrange(depth))
        span = f"A{above}:{letter(draw.randint(2, width))}{above}"
        forms = [f"({a}+{b})/2", f"SQRT({a}*{b})", f"MAX({a},{b})", f"IF({a}>1.5,{b},1.25)", f"1+LN({a})"]
        return draw.choice([*forms, f"({a}+AVERAGE({span}))/2", f"({a}+MEDIAN({span}))/2", f'{a}+0*LEN({b}&"t")'])

    for row in range(2, -(-formulas // width) + 2):
        sheet.append(["=" + term(row, 2) for _ in range(width)])
    book.save(path)


def strip_stored_values(path: Path) -> None:
    """LibreOffice would trust them, and compute nothing."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, re.sub(rb"</f><v[^>]*>[^<]*</v>", b"</f>", content))


FORMS: dict[str, Callable[[Path, int], None]] = {"wide": wide, "rounds": rounds, "chain": chain, "irregular": irregular}
