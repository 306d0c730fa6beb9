from interpi.plugins.uploads import pages, working

from ..people import Client, add_account, log_in
from ..support import headings, serving

TABLE = "kdo;druh\nNovák, Jan;osoba\nBrno;místo\n;osoba\n".encode("cp1250")


def uploaded(client, content=TABLE, status=303):
    files = [("file", "C:\\data\\lidé.csv", content)]
    return client.post("/edit/import", {"csrf_token": client.token()}, upload_files=files, status=status)


def test_preview_map_import_and_download_the_rejects(base):
    supervisor = Client(base, "supervisor", scope=["o"])
    address = uploaded(supervisor).location
    assert "No column is known to hold the name" in supervisor.get(address)
    preview = supervisor.send(address, 303, action="preview", column0="name", column1="class").follow()
    assert [each.text for each in preview.html.select(".figures dd")] == ["1", "0", "0", "2"]
    assert ("outside your scope" in preview, base.store.count()) == (True, 0)
    supervisor.send(address, 303, action="import")
    supervisor.send(address, 403, action="import")
    working.work_off(base)
    assert (headings(base), base.store.get("n000000001").change.by) == (["Novák, Jan"], "supervisor")
    assert supervisor.get(f"{address}/rejects").body.decode("utf-8-sig") == "kdo;druh\nBrno;místo\n;osoba\n"
    assert b"has no name" in supervisor.get(f"{address}/causes").body
    Client(base, "supervisor-other").get(f"{address}/rejects", status=404)
    uploaded(Client(base, "editor"), status=403)


def test_an_import_with_a_changed_mapping_is_previewed_first(base):
    supervisor = Client(base, "supervisor")
    page = uploaded(supervisor, "název;třída;barva\nKolín;g;modrá\n".encode()).follow()
    page.mustcontain("left out: barva. See “Columns”.")
    for stage in ("previewed", "importing"):
        form = next(form for form in page.forms.values() if "column2" in form.fields)
        form["column2"] = "description"
        page = form.submit("action", value="import").follow()
        assert base.database.uploads.find_one()["stage"] == stage
    working.work_off(base)
    assert [each.text for each in base.store.get("n000000001").latest.descriptions] == ["modrá"]


def test_the_report_is_in_the_page_s_language(base):
    supervisor = Client(base, "supervisor")
    address = uploaded(supervisor, "název;třída;barva\nKolín;g\nX;?\n".encode()).location
    assert [each.text for each in supervisor.get(f"{address}?lang=cs").maybe_follow().html.select(".messages li")] == [
        "varování: lidé.csv: Tyto sloupce nejsou známé, a proto se vynechávají: barva. Viz „Sloupce“.",
        "odmítnuto: lidé.csv, záznam 2 na řádku 3: „?“ není třída ani podtřída. Třídy jsou o, r, k, g, u, d, p.",
    ]


def test_a_file_past_the_limit(base, monkeypatch):
    monkeypatch.setattr(pages, "MAX_MEGABYTES", 1)
    assert "at most 1 MB" in uploaded(Client(base, "supervisor"), bytes(1_000_001), 413)


def test_a_large_file_is_worked_on_in_the_background(base, open_page, czech_files):
    add_account(base, "supervisor")
    with serving(base) as server:
        page = log_in(open_page(server.url), "supervisor")
        page.goto("/edit/import")
        page.locator("[name=file]").set_input_files(min(czech_files, key=lambda path: path.stat().st_size))
        page.get_by_role("button", name="Upload and preview").click()
        page.get_by_role("progressbar").wait_for()
        page.get_by_role("button", name="Import the records").click(timeout=40_000)
        page.get_by_role("heading", name="What happened").wait_for(timeout=40_000)
        assert page.locator(".figures .created dd").inner_text().replace(",", "") == str(len(headings(base)))
