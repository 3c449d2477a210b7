"""What has changed in a row of the units or the schedule since it was written, and what must be asked of it.

A row that was written had passed the engine's questions. So only new words are judged.
"""

from collections.abc import Mapping, Sequence

from lolp_xl.workbooks.common.book import literal
from lolp_xl.workbooks.plain import known_words
from lolp_xl.workbooks.plain.as_written import outage_mark
from lolp_xl.workbooks.plain.carried import number_in
from lolp_xl.workbooks.plain.cells import FIRST_ROW, ROW, Worked, first_true, letter, words
from lolp_xl.workbooks.plain.input_tables import PREFIXES, table_name
from lolp_xl.workbooks.plain.live_tables import LiveTable, Use


def _place(listed: LiveTable, key: str) -> int:
    return list(listed.columns).index(key) + 1


def typed(listed: LiveTable, key: str) -> str:
    """The row's cell on the input sheet."""
    return f"INDEX({table_name(listed.role)},[row],{_place(listed, key)})"


def answer_cell(listed: LiveTable) -> str:
    return f"{literal(letter(_place(listed, 'answer') - 1))}&[row]"


def _differs(listed: LiveTable, key: str) -> str:
    return f"{typed(listed, key)}<>INDEX({PREFIXES[listed.role]}_written,[written],{_place(listed, key)})"


def count(listed: LiveTable, keys: Sequence[str]) -> str:
    """How many of these cells were edited. An error value is an edit."""
    return f"IFERROR({'+'.join(['0', *(f'({_differs(listed, key)})' for key in keys)])},1)"


def _new_words(listed: LiveTable, use: Use, *more: str) -> str:
    parts = (f'IF({_differs(listed, key)},{typed(listed, key)},"")' for key in listed.keys(use))
    return f"""IFERROR({'&" "&'.join([*parts, *more]) or '""'},"?")"""


def _word_columns(
    listed: LiveTable, remark_in_name: Sequence[str] = (), name: Sequence[str] = ()
) -> list[Worked]:
    is_blank = 'IF(TRIM({})="","",{})'.format
    both = '[new_remarks]&" "&[new_labels]'
    return [
        Worked("new_remarks", _new_words(listed, Use.REMARK, *remark_in_name)),
        Worked("new_labels", _new_words(listed, Use.LABEL, *name)),
        Worked("remark_words", is_blank("[new_remarks]", known_words.as_words("[new_remarks]"))),
        Worked(
            "other_words", known_words.without_a_phrase("[remark_words]", f"{PREFIXES[listed.role]}_harmless")
        ),
        Worked("all_words", is_blank(both, known_words.as_words(known_words.without_digits(both)))),
    ]


def _word_questions(prefix: str) -> dict[str, str]:
    return {
        "telling": f'IF([all_words]="",FALSE,{known_words.count_in("[all_words]", f"{prefix}_telling")}>0)',
        "remark": f"NOT({known_words.are_all_in('[other_words]', f'{prefix}_harmless_words')})",
    }


def unit_questions() -> dict[str, str]:
    """By the keys of their words, the tests that raise them."""
    above = f"(Row_name=[name])*(ROW(Row_name)-{FIRST_ROW}<{ROW})*(Row_is_out=0)"
    is_twin = f'IF([name]="",FALSE,SUMPRODUCT({above})>0)'
    return {"not_firm": known_words.is_not_firm("[all_words]"), **_word_questions("Row"), "twin": is_twin}


def schedule_questions() -> dict[str, str]:
    return _word_questions("Plan")


def asking(listed: LiveTable, questions: Mapping[str, str]) -> list[Worked]:
    """The row's first question, and whether it is still open."""
    prefix = PREFIXES[listed.role]
    asked = first_true(((test, words(f"sharing.ask_{key}")) for key, test in questions.items()), '""')
    return [
        Worked("question", asked, f"{prefix}_question"),
        Worked("asks", 'IF(AND([answer]="",[is_out]=0,[question]<>""),1,0)', f"{prefix}_asks"),
        Worked(
            "answers",
            'N([answers^])+IF(AND([answer]<>"",[is_fixed]=0),1,0)',
            f"{prefix}_answers",
            spare="N([answers^])",
        ),
    ]


def of_units(listed: LiveTable) -> list[Worked]:
    """A row is known by its name. One with a new name is compared with a blank row."""
    blank = len(listed.rows) + 1
    place = f"SUMPRODUCT((Written_names=[name])*{number_in('Written_names')})"
    of_any_row, of_fixed_row = count(listed, listed.keys(Use.FIXED)), count(listed, listed.keys(Use.FOLLOWED))
    in_brackets = 'MID([name],FIND("(",[name]&"("),99)&IF(RIGHT([name],1)="*"," *","")'
    columns = [
        Worked("written", f"IF({place}=0,{blank},{place})", "Row_written_as"),
        Worked("is_new", f"IF([written]={blank},1,0)"),
        Worked("is_fixed", "INDEX(Written_is_fixed,[written])", "Row_is_fixed"),
        Worked(
            "is_out", f"IF(OR([is_fixed]=1,{known_words.says_does_not_count('[answer]')}),1,0)", "Row_is_out"
        ),
        Worked("fixed_edits", f"IF([is_fixed]=1,{of_fixed_row}+{of_any_row},IF([is_out]=1,0,{of_any_row}))"),
        Worked("other_edits", count(listed, listed.keys(Use.FREE, Use.LABEL)), "Row_other_edits"),
        *_word_columns(listed, [f'IF([is_new]=1,{in_brackets},"")'], ['IF([is_new]=1,[name],"")']),
    ]
    if "maintenance_days" in listed.columns:
        days = typed(listed, "maintenance_days")
        overhauls = f'COUNTIFS(Plan_unit,{ROW},Plan_lost,0,Plan_order,">0")'
        lacks = f"AND(N({days})>0,[first]<[after],[first]<=Day_count,{overhauls}<[used_count])"
        columns.append(Worked("lacks_overhaul", f"IFERROR(IF({lacks},1,0),0)", "Row_lacks_overhaul"))
    return columns


def of_schedule(listed: LiveTable) -> list[Worked]:
    """A row is compared with a written one that has its unit and its words, or else with a blank one."""
    blank = len(listed.rows) + 1
    alike = "*".join(
        f"(Plan_written_{key}={typed(listed, key)})" for key in ("name", *listed.keys(Use.REMARK))
    )
    place = f"IFERROR(SUMPRODUCT(MAX({alike}*{number_in('Plan_written_name')})),0)"
    of_unit = 'IF(OR([name]="",[found]<>1),0,INDEX({},[unit]))'.format
    is_called_off = known_words.says_does_not_count("[answer]")
    mark = outage_mark("N([start])", "N([end])", "N([derating])", "INDEX(Row_written_as,[unit])")
    return [
        Worked("written", f"IF({place}=0,{blank},{place})"),
        Worked("is_fixed", of_unit("Row_is_fixed")),
        Worked("is_out", f"IF(OR({of_unit('Row_is_out')}=1,{is_called_off}),1,0)", "Plan_is_out"),
        Worked("fixed_edits", 'IF(AND([is_fixed]=1,[answer]&TRIM([new_remarks])<>""),1,0)'),
        Worked("fixed_mark", f"IF([is_fixed]=1,{mark},0)", "Plan_fixed_mark"),
        *_word_columns(listed),
    ]
