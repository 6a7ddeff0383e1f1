"""Read a report as its reviewer does: only what is printed."""

import math
import re

from lxml import html

CALCULATOR = {"sqrt": math.sqrt, "ln": math.log, "exp": math.exp, "tanh": math.tanh, "max": max, "min": min}


def number(text):
    return float(text.split()[0].replace("−", "-"))


class Page:
    def __init__(self, elements):
        self.elements = elements

    @classmethod
    def read(cls, path):
        root = html.fromstring(path.read_bytes())
        return cls([*root.find("body/header"), *root.find("body/main")])

    def part(self, words):
        """From the first heading that has them to the next of its level."""
        headings = [(place, one.tag) for place, one in enumerate(self.elements) if re.fullmatch(r"h\d", one.tag)]
        start, level = next(one for one in headings if words in self.elements[one[0]].text)
        return Page(self.elements[start : next((at for at, tag in headings if at > start and tag <= level), None)])

    def find(self, path):
        return [found for one in self.elements for found in one.xpath(f"descendant-or-self::{path}")]

    @property
    def text(self):
        return " ".join(" ".join(one.itertext()) for one in self.elements)

    @property
    def facts(self):
        return {one[0].text: one[1].text for one in self.find("dl/div")}

    def table(self, words):
        [table] = [one for one in self.find("table") if words in one.findtext("caption")]
        headings, *rows = ([cell.text_content() for cell in row] for row in table.iter("tr"))
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def equations(self):
        """The label, the arithmetic as it would be keyed in, and the printed result, of each step that has any."""
        for step in self.find("div[@class='step']"):
            label, formula = step[0].text, step[1]
            raised = {"sup": "**({})", "sub": "", "b": "{}"}
            text = (formula.text or "") + "".join(
                raised[one.tag].format(one.text) + (one.tail or "") for one in formula
            )
            if len(sides := text.split(" = ")) == 4:
                keyed = sides[2].translate({ord("×"): "*", ord("−"): "-", ord("√"): "sqrt", ord(";"): ","})
                yield label, keyed, number(sides[3])
