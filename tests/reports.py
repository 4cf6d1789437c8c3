"""Reads a report: the data that it carries, and what a browser shows of it."""

import base64
import gzip
import json
import re


def carried(file):
    packed = re.search(r'type="application/gzip">(.*?)</script>', file.read_text("utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def traces(page, chart):
    page.wait_for_selector("html.drawn")
    return page.evaluate("id => document.getElementById(id).data", chart)


def go(page, address):
    """Changes the address of an open page, and waits for it to follow."""
    page.evaluate(
        "address => { location.hash = address; return new Promise(requestAnimationFrame); }", address
    )


def figures(page, selector):
    """Every number in the elements, as an English page writes them."""
    text = " ".join(page.locator(selector).all_inner_texts())
    return [float(number.replace(",", "")) for number in re.findall(r"-?\d[\d,]*(?:\.\d+)?", text)]
