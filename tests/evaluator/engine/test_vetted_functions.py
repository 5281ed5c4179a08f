"""Each function that the engine computes rests on the evidence that docs/engines.md gives for it."""

import csv
import json
import re

import pytest
from excel_values import FILES, cell_by_cell, whole_workbook
from openpyxl.worksheet.formula import ArrayFormula
from support import (
    IS_EXHAUSTIVE,
    PROJECT,
    SHARED,
    make_workbook,
    needs_formualizer,
    needs_gnumeric,
    needs_libreoffice,
    needs_shared,
    same,
)
from test_engine_functions import compute

import fishsheets
from fishsheets import CellError, FishsheetsError
from fishsheets.evaluator.engine._functions import FAST_PATH_COUNTS, function_named, vetted_functions

REFUSED_WORKBOOKS = 37
LARGE_FILE_BYTES = 100_000
# Some of their saved formulas are in doubt, and are refused because Excel's value is not ours.
IN_DOUBT = {"BINOM.DIST", "CONVERT", "IRR", "VALUE"}
CALLS = """
-A2|+D1|A2%|ABS(B2)|EXP(B1)|LN(B1)|LOG(8,2)|LOG(B1)|LOG10(B1)|SQRT(B1)|POWER(B2,3)|POWER(-27,1/3)|ROUND(2.675,2)
ROUNDUP(-B1,0)|ROUNDDOWN(-B1,0)|TRUNC(-B1)|TRUNC(1.29,1)|INT(-B1)|INT(4.35*100)|MOD(-7,3)|MOD(7,-3)|MOD(1,0)|SIGN(B2)
SIN(B1)|COS(B1)|TAN(B1)|ASIN(0.3)|ACOS(0.3)|ATAN(B1)|ATAN2(B2,B1)|SINH(B1)|COSH(B1)|TANH(B1)|RADIANS(C1)|DEGREES(B1)
CEILING(B1,2)|CEILING(2.1,0.3)|FLOOR(B1,2)|FLOOR(0.3,0.1)|FACT(5.5)|NOT(B4)|NOT(D4)|IFERROR(1/B4,D1)|_xlfn.IFNA(NA(),7)
ISNUMBER(D3)|ISTEXT(D3)|ISTEXT(D4)|ISBLANK(D4)|ISERROR(1/B4)|ISERROR(A1)|ISERR(NA())|ISNA(NA())|ISLOGICAL(TRUE())|FALSE()
LEN(D2)|LEN(1/3)|LEN(D4)|LEFT(D2,2)|LEFT(C1)|RIGHT(D2,2)|RIGHT(D2,0)|MID(D2,2,3)|UPPER(D1)|LOWER(D2)|TRIM("  a   b ")
CONCATENATE(D1,B1,D4,A1)|EXACT(D1,"COD")|FIND("d",D2)|FIND("z",D2)|SUBSTITUTE(D2,"d","xy")|SUBSTITUTE(D2,"d","",2)
REPLACE(D2,2,3,"x")|REPLACE(B1,1,0,1/4)|REPLACE(D4,3,1,D1)|REPLACE(D1,0,1,"x")
REPT(D1,2)|VALUE(D3)|VALUE(D1)|DATE(2024,14,31)|YEAR(45000)|MONTH(45000)|DAY(45000)|WEEKDAY(45000)|WEEKDAY(45000,2)
NORMSDIST(B2)|NORMSINV(0.3)|NORMDIST(B1,1,2,FALSE)|NORMINV(0.3,1,2)|GAMMALN(B1)|PI()|ROW()|ROW(B3)|COLUMN(C1)
ROWS(A1:C4)|COLUMNS(A1:C4)|SUMPRODUCT(ROW(A1:A4)*A1:A4)|SUM(A:A)|SUM(A1:D6,5)|SUMSQ(B1:D6)|PRODUCT(A1:A6,D1:D6)
MAX(B1:D6)|MAX(D1:D2)|MIN(B1:D6)|AVERAGE(B1:D6)|AVERAGE(D1:D2)|MEDIAN(B1:D6)|STDEV(B1:D6)|STDEVP(B1:D6)|VAR(B1:D6)
VARP(B1:D6)|_xlfn.STDEV.S(B1:D6)|_xlfn.STDEV.P(B1:D6)|_xlfn.VAR.S(B1:D6)|_xlfn.VAR.P(B1:D6)|DEVSQ(B1:D6)|AVEDEV(B1:D6)
GEOMEAN(C1:D6)|HARMEAN(C1:D6)|LARGE(B1:D6,2)|SMALL(B1:D6,2)|SMALL(A1:A6,9)|PERCENTILE(B1:D6,0.3)|QUARTILE(B1:D6,1)
_xlfn.PERCENTILE.INC(B1:B6,0.9)|_xlfn.QUARTILE.INC(B1:B6,3)|RANK(4,B1:B6)|RANK(4,B1:B6,1)|COUNT(A1:D6,1)|COUNTA(D1:D6)
COUNTBLANK(D1:D6)|COUNTIF(B1:B6,">2.5")|COUNTIF(D1:D6,"COD*")|COUNTIF(D1:D6,"<>cod")|COUNTIF(D1:D6,"")|COUNTIF(B1:B6,0)
COUNTIF(D1:D6,"<>")|COUNTIF(D1:D6,">d")|COUNTIF(A:A,">2")|COUNTIFS(A1:A6,">1",B1:B6,"<5")|SUMIF(B1:B6,">0")
SUMIF(D1:D6,"c*",C1:C6)|SUMIF(A:A,">"&A4,C:C)|SUMIFS(C1:C6,A1:A6,">1",B1:B6,"<>0")|AVERAGEIF(B1:B6,">0",C1:C6)
AVERAGEIF(B1:B6,">99")|AVERAGEIFS(C1:C6,A1:A6,">1")|_xlfn.MAXIFS(B1:B6,A1:A6,"<5")|_xlfn.MINIFS(B1:B6,A1:A6,">2")
SUMPRODUCT(COUNTIF(A1:A6,B1:B6))|VLOOKUP(3,A1:D6,3,FALSE)|VLOOKUP(3.5,A:C,3)|VLOOKUP(0,A1:C6,2)|VLOOKUP(4,A1:D6,4,0)&"x"
VLOOKUP(3,A1:C6,4,0)|HLOOKUP(2.5,A1:C6,3,0)|MATCH("LING",D1:D6,0)|MATCH("c*e",D1:D6,0)|MATCH(35,C1:C6)|MATCH(3,D1:D6,0)
MATCH(2.5,{9,3,1},-1)|LOOKUP(3.5,A1:A6,C1:C6)|INDEX(A1:C6,2,3)|INDEX(A2:C2,3)|INDEX({1,2;3,-4},2,2)|CHOOSE(2,A1,D1)
SUM(CHOOSE(2,A1:A6,C1:C6))|CHOOSE(0,1)|IF(B4,1)|IF(D1,1,2)|SUM(IF(A1>0,A1:A3,C1:C3))|AND(A1:A6)|AND(B1:B6)|OR(B4,D4)
SUMPRODUCT(A1:A6,D1:D6)|SUMPRODUCT(A:A,C:C)|SUM(MMULT(A1:B2,B1:C2))|INDEX(MINVERSE(A1:B2),1,2)|MDETERM(A1:B2)
SUMPRODUCT(TRANSPOSE(A1:C1),A1:A3)|SLOPE(B1:B6,A1:A6)|INTERCEPT(B1:B6,A1:A6)|CORREL(A1:A6,B1:B6)|SUMXMY2(A1:A6,B1:B6)
SLOPE(LN(C1:C6),A1:A6)|D1<D2|D1="COD"|D4=0|D4=""|A1<D1|"50%"*2|"2024-03-01"+1
ASINH(B1)|ACOSH(B1)|ATANH(0.3)|ATANH(1)|_xlfn.COT(B1)|_xlfn.SEC(B1)|_xlfn.CSC(B1)|_xlfn.COTH(B1)|_xlfn.SECH(B1)|_xlfn.CSCH(B1)
_xlfn.ACOT(B1)|_xlfn.ACOTH(B1)|EVEN(B1)|EVEN(-0.1)|ODD(-B1)|ODD(0)|ODD(3)|COMBIN(8,3.5)|COMBIN(2,3)|PERMUT(8,3)
ISEVEN(B1)|ISODD(-3)|N(B1)|N(D1)|ERROR.TYPE(1/B4)|ERROR.TYPE(1)|MAXA(B2,D1)|MINA(C1:D6)|VARA(C1:D6)|VARPA(C1:D6)
STDEVA(C1:D6)|STDEVPA(C1:D6)|SKEW(B1:B6)|_xlfn.SKEW.P(B1:B6)|KURT(B1:B6)|KURT(B1:B3)|MODE(A1:B6)
PERCENTRANK(A1:A5,2.5)|COVAR(A1:A6,B1:B6)|PEARSON(A1:A6,B1:B6)|FORECAST(9,B1:B6,A1:A6)
_xlfn.FORECAST.LINEAR(9,B1:B6,A1:A6)|SUMPRODUCT(TREND(B1:B6,A1:A6,C1:C2))|SUMPRODUCT(GROWTH(C1:C6,A1:A6,B1:B2))
SUMPRODUCT(TREND(A1:A6,B1:C6))|SUMPRODUCT(TREND(A1:A6,B1:C6,A1:B2,FALSE))|INDEX(LINEST(A1:A5,{1,4;2,1;5,2;3,9;7,7}),1,2)
INDEX(LINEST(B1:B5,{1,4;2,1;5,2;3,9;7,7},TRUE,TRUE),2,1)|INDEX(LINEST(B1:B5,{1,4;2,1;5,2;3,9;7,7},TRUE,TRUE),2,3)
INDEX(LINEST(B1:B5,{1,4;2,1;5,2;3,9;7,7},TRUE,TRUE),4,1)|SUMPRODUCT(FREQUENCY(B1:B6,A2:A4),{1;10;100;1000})
_xlfn.NORM.DIST(-9,1,2,TRUE)|_xlfn.NORM.DIST(1,1,0,TRUE)|_xlfn.NORM.INV(1E-12,1,2)|_xlfn.NORM.S.DIST(B1,FALSE)
_xlfn.NORM.S.DIST(-8,TRUE)|_xlfn.NORM.S.INV(0.975)|NORMSINV(1)|STANDARDIZE(B1,1,2)|FISHER(0.3)|FISHERINV(B1)
LOGNORMDIST(B1,1,2)|LOGINV(0.3,1,2)|EXPONDIST(B1,2,TRUE)|POISSON(3,B1,TRUE)|WEIBULL(B1,2,3,FALSE)
CONFIDENCE(0.05,2,10.5)|_xlfn.CONFIDENCE.NORM(0.05,2,10)|_xlfn.CONFIDENCE.T(0.05,2,10)|NEGBINOMDIST(3,2,0.3)
_xlfn.NEGBINOM.DIST(3,2,0.3,TRUE)|BINOMDIST(3,9,0.3,TRUE)|CRITBINOM(20,0.3,0.6)|HYPGEOMDIST(1,4,8,20)
_xlfn.T.DIST(-B1,5,TRUE)|_xlfn.T.DIST(B1,5,FALSE)|_xlfn.T.DIST.RT(40,9)|_xlfn.T.DIST.RT(-1,9)|_xlfn.T.DIST.2T(40,9)
TDIST(B1,5,1)|TDIST(B1,5,2)|TDIST(-1,5,2)|_xlfn.T.INV(0.1,5)|_xlfn.T.INV.2T(0.05,9)|TINV(1E-9,3)|CHIDIST(90,3)
CHIINV(1E-12,3)|CHITEST(A1:A3,A4:A6)|FDIST(900,3,12)|FINV(1E-9,3,12)|_xlfn.F.DIST(B1,3,7,TRUE)|_xlfn.F.DIST(B1,3,7,FALSE)
_xlfn.F.DIST.RT(B1,3,7)|_xlfn.F.INV(0.3,3,7)|_xlfn.F.INV.RT(0.3,3,7)|GAMMADIST(B1,2,3,FALSE)|GAMMAINV(0.3,2,3)
BETADIST(B1,2,3,1,4)|BETAINV(0.3,2,3,1,4)|TTEST(A1:A6,B1:B6,2,1)|TTEST(A1:A6,B1:B5,1,2)|_xlfn.T.TEST(A1:A6,B1:B5,2,3)
FTEST(A1:A6,B1:B5)|_xlfn.F.TEST(B1:B5,A1:A6)|ZTEST(B1:B6,2)|_xlfn.Z.TEST(B1:B6,2,3)
DELTA(3,A3)|GESTEP(B1,3)|DAYS360(40025,45016)|DAYS360(45016,40000,TRUE)
_xlfn.Z.TEST(B1:B6,2)|_xlfn.GAMMA.INV(0.9,2,3)
SEARCH("D?E",D2)|SEARCH("o*l",D2,2)|SEARCH("z",D2)|CLEAN("a"&CHAR(10))|CHAR(65)|CODE(D2)|_xlfn.UNICHAR(248)
_xlfn.NUMBERVALUE("1.234,5",",",".")|FIXED(1234.567)|FIXED(-1234.567,-1,TRUE)|TEXT(0.6789,"hh:mm:ss")
TEXT(45000.75,"yyyy-mm-dd h:mm AM/PM")|TEXT(2.675,"0.00")|TEXT(0.256,"0.0%")|TEXT(7,"000")|ADDRESS(2,28,4)
ADDRESS(2,3,2,TRUE,"Two words")|_xlfn.SWITCH(A2,1,"a",2,"b")|_xlfn.SWITCH(A3,1,"a",9)
_xlfn.TEXTBEFORE("27.4.a",".",-1)|_xlfn.TEXTAFTER("27.4.a",".")|SUM(_xlfn.TAKE(A1:C6,-2,2))|SUM(_xlfn.DROP(A1:C6,4,-1))
SUM(_xlfn.CHOOSECOLS(A1:C6,1,-1))|SUM(_xlfn.CHOOSEROWS(A1:C6,2))|INDEX(_xlfn.TOROW(A1:C6),1,5)
_xlfn.DAYS(45000,44000)|TIME(25,61,5)|HOUR(0.6789)|MINUTE(0.6789)|SECOND(0.6789)|DATEVALUE("2024-02-29")
TIMEVALUE("18:30:15")|EDATE(45322,1)|EDATE(45322,-14)|WEEKDAY(45000,3)|WEEKDAY(45000,14)|WEEKNUM(45000)|WEEKNUM(44927,2)
_xlfn.ISOWEEKNUM(44927)|DATEDIF(40000,45000,"m")|DATEDIF(40000,45000,"Y")|DATEDIF(40000,45000,"YM")|YEARFRAC(40025,45016)
YEARFRAC(40025,45016,1)|YEARFRAC(45200,45400,1)|YEARFRAC(45400,45500,1)|YEARFRAC(40025,45016,2)|YEARFRAC(45016,40025,3)
YEARFRAC(40000,45016,4)|SUBTOTAL(9,A1:B6)|SUBTOTAL(101,A1:A6,C1:C2)|SUBTOTAL(3,D1:D6)|SUBTOTAL(7,B1:B6)
SUM(OFFSET(A1,1,A2,A3))|SUMIF(A1:A6,">2",C1)
_xlfn.AGGREGATE(1,6,A1:B6)|_xlfn.AGGREGATE(12,0,B1:B6,C1:C2)|_xlfn.AGGREGATE(14,6,B1:B6,2)|_xlfn.AGGREGATE(17,4,B1:B6,1)
"""
# Calls that a program lacks, or for which it is known to part from Excel or from the other two.
NOT_IN_LIBREOFFICE = ("TEXTBEFORE", "TEXTAFTER", "TAKE", "DROP", "CHOOSECOLS", "CHOOSEROWS", "TOROW")
OTHERWISE_IN_LIBREOFFICE = ('"hh:mm:ss"', '"Two words"', "Z.TEST(B1:B6,2,3)")
NOT_IN_GNUMERIC = (
    *NOT_IN_LIBREOFFICE,
    "AGGREGATE",
    "F.DIST(",
    "NEGBINOM.DIST",
    "SKEW.P",
    "FORECAST.LINEAR",
    "NORM.S.DIST",
    "T.DIST",
    "NUMBERVALUE",
)
OTHERWISE_IN_GNUMERIC = (
    *("POWER(-27", "FACT(5.5)", "LEN(1/3)", "(COUNTIF(", '0)&"x"', "IF(D1,", "SLOPE(LN(", "TEXT(2.675"),
    *(',"Y")', ',"YM")', "SUBTOTAL(101", '">2",C1)'),
)


def calls_without(marks):
    return [text for text in re.split(r"[|\n]", CALLS.strip()) if not any(mark in text for mark in marks)]


CALLS_FOR = {
    "libreoffice": calls_without(NOT_IN_LIBREOFFICE + OTHERWISE_IN_LIBREOFFICE),
    "gnumeric": calls_without(NOT_IN_GNUMERIC + OTHERWISE_IN_GNUMERIC),
    "formualizer": [text for text in calls_without(()) if text not in calls_without(NOT_IN_LIBREOFFICE)],
}


def functions_tried_in(engine):
    return set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join(CALLS_FOR[engine])))


def documented_evidence():
    """The functions in each row of the manual's table."""
    section = (PROJECT / "docs" / "engines.md").read_text("utf-8").partition("### Functions")[2].partition("\n#")[0]
    rows = re.findall(r"^\| ([^|`]+) \| (`.*`) \|$", section, re.MULTILINE)
    return {evidence: set(re.findall("`(.+?)`", names)) for evidence, names in rows}


def test_the_manual_lists_each_function_once_under_the_programs_that_it_is_held_to():
    evidence = documented_evidence()
    assert sorted(name for names in evidence.values() for name in names) == sorted(vetted_functions())
    tried_in_both = functions_tried_in("libreoffice") & functions_tried_in("gnumeric")
    assert evidence.pop("LibreOffice and Gnumeric") <= tried_in_both
    assert evidence.pop("LibreOffice") <= functions_tried_in("libreoffice")
    assert evidence.pop("formualizer") <= functions_tried_in("formualizer")
    assert list(evidence) == ["Excel"]


def test_both_paths_take_as_many_arguments():
    assert {name: function_named(name).argument_counts for name in FAST_PATH_COUNTS} == FAST_PATH_COUNTS


@pytest.mark.parametrize(
    "engine",
    [
        pytest.param("libreoffice", marks=needs_libreoffice),
        pytest.param("gnumeric", marks=needs_gnumeric),
        pytest.param("formualizer", marks=needs_formualizer),
    ],
)
def test_another_program_agrees(tmp_path, engine):
    texts = CALLS_FOR[engine]
    ours = compute(tmp_path, texts)
    theirs = compute(tmp_path, texts, engine)
    assert [(text, ours[text], theirs[text]) for text in texts if not same(ours[text], theirs[text])] == []


@needs_shared
def test_no_formula_that_excel_saved_is_wrong_and_they_vouch_for_the_functions_listed():
    outcomes = [(path.name, outcome) for path in FILES for outcome in cell_by_cell(path, None if IS_EXHAUSTIVE else 40)]
    assert [(name, outcome) for name, outcome in outcomes if outcome.verdict == "wrong"] == []
    # A fault must not hide behind a refusal for its stored value.
    assert set().union(*(outcome.functions for _, outcome in outcomes if outcome.verdict == "vetoed")) <= IN_DOUBT
    vouched_for = set().union(*(outcome.functions for _, outcome in outcomes if outcome.verdict == "equal"))
    assert documented_evidence()["Excel"] <= vouched_for


@needs_shared
def test_each_workbook_that_excel_saved_is_equal_or_refused_by_cell():
    paths = [path for path in FILES if IS_EXHAUSTIVE or path.stat().st_size < LARGE_FILE_BYTES]
    verdicts = {path.name: whole_workbook(path) for path in paths}
    assert {name: wrong for name, (verdict, wrong) in verdicts.items() if verdict == "wrong"} == {}
    assert sum(verdict == "refused" for verdict, _ in verdicts.values()) <= REFUSED_WORKBOOKS


@needs_shared
def test_the_reported_cases(tmp_path):
    folder = SHARED.parent / "cases" / "formulas"
    with (folder / "cases.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    results = [computed(tmp_path, case) for case in cases]
    faults = [(case["cells"], found) for case, found in zip(cases, results, strict=True) if not is_right(case, found)]
    assert cases and faults == []
    assert whole_workbook(folder / "sheet-named-twice.xlsx")[0] != "refused"


def computed(tmp_path, case):
    cells = json.loads(case["cells"])
    for address, content in cells.items():
        if str(content).startswith("{="):
            cells[address] = ArrayFormula(address, content[1:-1])
    try:
        return fishsheets.recalc(make_workbook(tmp_path / "a.xlsx", cells))[f"S!{case['cell_to_read']}"]
    except FishsheetsError as error:
        return error


def is_right(case, found):
    if isinstance(found, FishsheetsError):
        return "a refusal is right" in case["evidence"] and case["cell_to_read"] in str(found)
    excel = json.loads(case["excel"])
    if isinstance(excel, str):
        return found == excel and isinstance(found, CellError) == excel.startswith("#")
    return isinstance(found, bool) == isinstance(excel, bool) and found == pytest.approx(excel, rel=1e-9, abs=1e-12)
