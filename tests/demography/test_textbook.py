"""Preston, Heuveline and Guillot (2001), boxes 3.1, 6.1 and 6.2."""

import numpy as np
import polars as pl
import pytest

from popduck.demography import Flow, Rates, Rule, cohort_probabilities, life_table, step
from shared_data import shared


def box(name):
    return pl.read_csv(shared(f"reference/textbook/phg_box{name}.csv"))


def test_austrian_life_table():
    book = box("3_1_austria_males_1992")
    table = life_table(book["deaths"] / book["population"], ages=book["age"], ax=book["ax"])
    assert table.qx == pytest.approx(book["qx"].to_numpy(), abs=1e-6)
    assert table.lx == pytest.approx(book["lx"].to_numpy(), abs=0.05)
    assert table.Lx == pytest.approx(book["Lx"].to_numpy(), abs=1)
    assert table.ex == pytest.approx(book["ex"].to_numpy(), abs=0.001)


def test_austrian_life_table_without_the_books_years_lived():
    book = box("3_1_austria_males_1992")
    table = life_table(book["deaths"] / book["population"], ages=book["age"], sex="male")
    assert table.ax[:2] == pytest.approx([0.068, 1.626], abs=0.001)
    assert table.ex[0] == pytest.approx(72.889, abs=0.01)


def sweden():
    book = box("6_sweden_1993_inputs")
    by_sex = lambda stem: book.select(f"{stem}_m", f"{stem}_f").to_numpy().T[None, None].astype(float)  # noqa: E731
    mortality = cohort_probabilities(by_sex("Lx"), radix=100_000, width=5)
    return book, by_sex("pop1993"), mortality, 5 * book["asfr"].to_numpy()


FIVE_YEARS = Rule("probability", birth_basis="age")


def test_sweden_closed():
    _, population, mortality, fertility = sweden()
    for column in ("pop1998_f", "pop2003_f"):
        population = step(population, Rates(mortality, fertility), FIVE_YEARS).end
        assert population[0, 0, 1] == pytest.approx(
            box("6_1_sweden_closed_results")[column].to_numpy(), abs=1
        )


def test_sweden_open():
    """The book has half the migrants arrive at the start of the five years, and half at the end."""
    book, population, mortality, fertility = sweden()
    half = np.zeros_like(population)
    half[0, 0, 1] = book["net_migrants_f"].to_numpy() / 2
    account = step(population + half, Rates(mortality, fertility, {"net": Flow(arrivals=half)}), FIVE_YEARS)
    printed = box("6_2_sweden_open_results")
    assert account.mothers[0, 0] == pytest.approx(printed["births_1993_98"].to_numpy(), abs=1)
    assert account.end[0, 0, 1] == pytest.approx(printed["pop1998_f"].to_numpy(), abs=1)
