import pytest
from hypothesis import given
from hypothesis import strategies as st

from interpi.core.entities.dating import date_range, day_number, is_iso_date


@pytest.mark.parametrize(
    ("text", "earliest", "latest"),
    [
        ("1957-", "1957", ""),
        ("-1620", "", "1620"),
        ("1890–1938", "1890", "1938"),
        ("asi 1894", "1894", "1894"),
        ("činný 14. století", "1301", "1400"),
        ("15.-16. století", "1401", "1600"),
        ("2. polovina 19. století", "1851", "1900"),
        ("zemř. 1830", "", "1830"),
        ("nar. 1830", "1830", ""),
        ("asi 450 př. Kr.", "-0449", "-0449"),
        ("427-347 př. Kr.", "-0426", "-0346"),
        ("23. 1. 1977", "1977-01-23", "1977-01-23"),
        ("1977 leden 23.-", "1977-01-23", ""),
        ("23. ledna 1977", "1977-01-23", "1977-01-23"),
        ("1977-01-23", "1977-01-23", "1977-01-23"),
        ("1520 nebo 1521-1590", "1520", "1590"),
        ("za krále Holce", "", ""),
        ("31. 2. 1977", "", ""),
        ("1938-1890", "", ""),
    ],
)
def test_ranges(text, earliest, latest):
    assert date_range(text) == (earliest, latest)


@given(st.dates().filter(lambda day: 100 <= day.year <= 2200))
def test_every_czech_date_reads_as_itself(day):
    assert date_range(f"{day.day}. {day.month}. {day.year}") == (day.isoformat(),) * 2


@given(st.lists(st.sampled_from([*"0123459.-/ ?²", "asi ", "století", " př. Kr.", " nebo ", "leden "])).map("".join))
def test_any_text_gives_an_ordered_range_or_none(text):
    earliest, latest = date_range(text)
    assert all(is_iso_date(date) for date in (earliest, latest) if date)
    assert not (earliest and latest) or day_number(earliest) <= day_number(latest, last=True)
