from playwright.sync_api import expect

from hetconv.workspace.store.folder import ProjectFolder
from tests.browser.steps import button, download, enter, settle, visit
from tests.faults.support import contents
from tests.workspace.support import edit


def test_a_backup_is_restored_beside_its_project_and_a_damaged_one_is_refused(page, app, project):
    edit(project, 1)
    backed_up, folder = contents(project), ProjectFolder(app.projects)
    visit(page, app, "", project)
    backup = download(page, "Download a backup").read_bytes()
    edit(project, 2)
    since, names = contents(project), folder.names()

    def choose_file(name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        dialog.locator("input[type=file]").set_input_files(file)

    button(page, "Restore a backup").click()
    dialog, label = page.get_by_role("dialog"), "Name of the restored project"
    choose_file("cut.hetconv", backup[:-5000])
    button(dialog, "Restore as").click()
    expect(dialog.get_by_role("alert")).to_contain_text("cut.hetconv: this backup is damaged or cut short")
    choose_file(project.path.name, backup)
    expect(dialog.get_by_label(label)).to_have_value(f"{project.name} (2)")
    enter(page, label, project.name.upper())
    expect(dialog.get_by_role("alert")).to_contain_text("There is already a project")
    assert folder.names() == names

    dialog.get_by_label(label).fill(f"{project.name} again")
    button(dialog, "Restore as").dblclick()
    expect(page.locator(".st-key-identity .project")).to_have_text(f"{project.name} again")
    settle(page)
    expect(dialog).to_have_count(0)
    assert (contents(folder.open(f"{project.name} again")), contents(project)) == (backed_up, since)
