"""A seeded stand-in for the national authority file: its class mix, Zipf-distributed Czech names, and links."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
from pathlib import Path

from interpi.plugins.marc21 import Field, MarcRecord, iso2709

NATIONAL_MIX = {"100": 639_472, "110": 140_002, "150": 36_954, "151": 27_170, "130": 2_454, "155": 1_783}
NATIONAL_SIZE = sum(NATIONAL_MIX.values())

_STEMS = """nov dvoř svob čern proch kuč vesel hor něm mar pokor pospíš háj jel král růž ben fial sedl dolež zem kol
navr čerm van urb blaž kříž kov barto vlč pol kopec mus šim koneč mal hol štěp kadl stan dost souk šťast mor
tich val vávr matouš bláh řez ševč bur jand maš duš hrub slav krej chalup žák lišk brož vít zelen bíl beran"""
_MIDDLES = "- ál an ar ás at av ej el en er eš ič il in ír it ol on oš ot ul un ur uš ys ob od ez"
_ENDINGS = "ák ek ík ka ý ský ec a il ař oun ina ička ovec áček ník ota ura"
_FORENAMES = """Jan Jiří Petr Josef Pavel Martin Tomáš Jaroslav Miroslav Zdeněk Václav Michal František Karel Milan
Jana Marie Eva Hana Anna Lenka Kateřina Lucie Věra Alena Petra Veronika Tereza Ludmila Helena Zdeňka Ivana Jitka
Vladimír Ondřej Ladislav Stanislav Antonín Radek Marek Vojtěch Bohumil Oldřich Rudolf Čeněk Šárka Božena Olga"""
_BODIES = "Spolek Ústav Muzeum Knihovna Škola Gymnázium Divadlo Nadace Sdružení Galerie Pivovar Sbor Klub Archiv"
_SOURCES = ("LC (Names)", "www(Wikipedie)", "DNB", "Biografický slovník", "PNP-LA", "Kdo je kdo")


class Zipf:
    def __init__(self, values: Sequence[str], chance: random.Random) -> None:
        self.values = list(dict.fromkeys(values))
        self._weights = list(accumulate(1 / (rank + 5) for rank in range(len(self.values))))
        self._chance = chance

    def __call__(self) -> str:
        return self._chance.choices(self.values, cum_weights=self._weights)[0]


def subfielded(tag: str, indicators: str, *subfields: tuple[str, str]) -> Field:
    return Field(tag, indicators, tuple(subfield for subfield in subfields if subfield[1]))


class Generator:
    def __init__(self, size: int, seed: int = 1) -> None:
        self._chance = chance = random.Random(seed)
        self._counts = {tag: round(count * size / NATIONAL_SIZE) for tag, count in NATIONAL_MIX.items()}
        self._counts["100"] += size - sum(self._counts.values())
        roots = [a + b.strip("-") + c.strip("-") for b, c, a in product(*[_MIDDLES.split()] * 2, _STEMS.split())]
        surnames = [(root + ending).capitalize() for root in roots[:12_000] for ending in _ENDINGS.split()]
        chance.shuffle(surnames)
        self.surname = Zipf(surnames, chance)
        self.forename = Zipf(_FORENAMES.split(), chance)
        self.word = Zipf([root + chance.choice(("ost", "ení", "ie", "ika", "ství")) for root in roots], chance)
        towns = list(dict.fromkeys(root.capitalize() + end for root in roots for end in ("ice", "ov")))
        self.place = Zipf(towns[: max(self._counts["151"], 1)], chance)
        self.topic = Zipf(self.word.values[: max(self._counts["150"], 1)], chance)

    def records(self) -> Iterator[MarcRecord]:
        """In mixed order, so that links point both back and ahead."""
        order = [(tag, number) for tag, count in self._counts.items() for number in range(count)]
        self._chance.shuffle(order)
        makers = {"100": self._person, "110": self._body, "150": self._topic, "151": self._place}
        for tag, number in order:
            heading, *others = makers[tag](number) if tag in makers else self._title(tag, number)
            own = f"x{tag}{number:07d}"
            stamp = f"20{self._chance.randint(10, 25)}{self._chance.randint(1, 12):02d}15120000.0"
            fields = [
                *(Field("001", data=own), Field("003", data="CZ PrNK"), Field("005", data=stamp)),
                Field("008", data="100115|n|aznnnaabn           n a|a      "),
                subfielded("040", "  ", ("a", "ABA001"), ("b", "cze"), ("e", "rda")),
                heading._replace(subfields=(*heading.subfields, ("7", own))),
                *others,
                subfielded("670", "  ", ("a", self._chance.choice(_SOURCES)), ("b", self._words(2))),
                subfielded("906", "  ", ("a", f"za{stamp[:8]}"), ("b", "gene")),
            ]
            yield MarcRecord("00000nz  a2200000n  4500", sorted(fields, key=lambda field: field.tag))

    def _words(self, count: int) -> str:
        return " ".join(self.word() for _ in range(count))

    def _sometimes(self, share: float) -> bool:
        return self._chance.random() < share

    def _person(self, number: int) -> Iterator[Field]:
        born, forename = self._chance.randint(1750, 2000), self.forename()
        dates = f"{born}-{born + self._chance.randint(25, 95) if born < 1930 else ''}" * self._sometimes(0.65)
        comma = "," if dates else ""
        yield subfielded("100", "1 ", ("a", f"{self.surname()}, {forename}{comma}"), ("d", dates))
        if self._sometimes(0.3):
            yield subfielded("400", "1 ", ("a", f"{self.surname()}, {forename}{comma}"), ("d", dates), ("0", "o"))
        if self._sometimes(0.4):
            yield subfielded("370", "  ", ("a", f"{self.place()}, Česko"), ("c", "Česko"))
            yield subfielded("372", "  ", ("a", self.topic()), ("a", self.topic()))
            yield subfielded("377", "  ", ("a", "cze"))
        if self._sometimes(0.8):
            yield subfielded("678", "0 ", ("a", f"{self._words(5).capitalize()}."))

    def _body(self, number: int) -> Iterator[Field]:
        def name() -> str:
            return f"{self._chance.choice(_BODIES.split())} {self._words(2)} ({self.place()}, Česko)"

        yield subfielded("110", "2 ", ("a", name()))
        if self._sometimes(0.5):
            yield subfielded("410", "2 ", ("a", name()), ("0", "o"))
        if number and self._sometimes(0.15):
            yield subfielded("510", "2 ", ("w", "a"), ("a", name()), ("7", f"x110{self._chance.randrange(number):07d}"))

    def _topic(self, number: int) -> Iterator[Field]:
        yield subfielded("150", "  ", ("a", self.topic.values[number]))
        yield subfielded("450", "  ", ("a", self._words(2)), ("0", "o"))
        if number:
            broader = number // 8
            yield subfielded("550", "  ", ("w", "g"), ("a", self.topic.values[broader]), ("7", f"x150{broader:07d}"))

    def _place(self, number: int) -> Iterator[Field]:
        yield subfielded("151", "  ", ("a", f"{self.place.values[number]} (Česko)"))
        east, north = f"E{self._chance.uniform(12, 19):08.4f}", f"N{self._chance.uniform(48.5, 51):08.4f}"
        yield subfielded("034", "  ", ("d", east), ("e", east), ("f", north), ("g", north))

    def _title(self, tag: str, number: int) -> Iterator[Field]:
        yield subfielded(tag, " 0" if tag == "130" else "  ", ("a", self._words(3)))


def write_file(path: Path, size: int) -> Generator:
    generator = Generator(size)
    with path.open("wb") as file:
        file.writelines(map(iso2709.encode, generator.records()))
    return generator
