// Streamlit calls this again whenever the data changes, so the view is made once and kept on its element.
export default function mount(component) {
  const root = component.parentElement.querySelector(".tree-view");
  root.view ??= new TreeView(root);
  root.view.camera.inLongPage = component.data.inLongPage;
  if (component.data.inLongPage) root.querySelector(".hint").textContent = "Drag to pan, Ctrl and scroll to zoom";
  root.view.update(component);
}
