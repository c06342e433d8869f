"""The book on paper."""

import io
import re
from collections import Counter
from unicodedata import normalize

from pypdf import PdfReader

from predprey_site.pdf import print_book
from support import NOTEBOOKS, REPORTS, ROOT, STUDIES, code_cells


def test_the_pdf_has_every_page_with_maths_figures_and_true_contents(site, chromium):
    pdf = PdfReader(io.BytesIO(print_book(ROOT / "_toc.yml", site, chromium)))
    texts = [re.sub(r"\s", "", page.extract_text()) for page in pdf.pages]
    contents = "".join(texts[1:10]).partition("Contents")[2]
    starts = {
        re.sub(r"\s", "", entry.title): pdf.get_destination_page_number(entry)
        for entry in pdf.outline
        if not isinstance(entry, list)
    }
    sources = [*NOTEBOOKS, *REPORTS, *ROOT.glob("chapters/*.md")]
    assert len(starts) == len(sources) - 1  # all but the front page
    for title, page in starts.items():
        assert texts[page].startswith(title)
        assert f"{title}{page + 1}" in contents, title

    annotations = [
        x.get_object() for page in pdf.pages for x in page.get("/Annots", [])
    ]
    outside = [link["/A"]["/URI"] for link in annotations if "/A" in link]
    assert all(address.startswith("http") for address in outside)
    links = {link["/Dest"] for link in annotations if "/Dest" in link}
    assert {f"/reports-{path.stem}" for path in REPORTS} <= links
    assert {"/bibliography--whelan2003", "/glossary--term-Handling-time"} <= links
    assert links <= set(pdf.named_destinations)

    whole = "".join(texts)
    assert not any(raw in whole for raw in (r"\frac", r"\(", r"\tag", "{exercise}"))
    assert not any(x in whole for x in ("[source]", "Sourcecodefor", "Readthewhole"))
    assert "paper’seq." in whole
    for path in NOTEBOOKS:
        html = (site / f"chapters/{path.stem}.html").read_text("utf-8")
        answer = r'pp-answer"><summary>(.+?)<.+?<p>([A-Za-z ,]*)'
        for title, words in re.findall(answer, html, re.DOTALL):
            assert (title + words[:15]).replace(" ", "") in normalize("NFKC", whole)
    assert whole.count("Solutionto") == sum(
        path.read_text("utf-8").count("{solution-start}") for path in NOTEBOOKS
    )
    figures = sum(
        path.read_text("utf-8").count("book.show_figure(") for path in NOTEBOOKS
    )
    pictures = sum(len(page["/Resources"].get("/XObject", {})) for page in pdf.pages)
    assert pictures >= figures + len(STUDIES)  # each game has a still
    for path in NOTEBOOKS:
        credits = Counter(cell.metadata.get("credit") for cell in code_cells(path))
        for credit in filter(None, credits):
            printed = normalize("NFKC", whole).count(credit.replace(" ", ""))
            assert printed >= credits[credit], credit
    assert "DownloadSVG" not in whole
    assert "Computerplays" not in whole and "Youranswer" not in whole
