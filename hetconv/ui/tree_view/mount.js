// Streamlit calls this again whenever the data changes, so the view is made once and kept on its element.
export default function mount(component) {
  const root = component.parentElement.querySelector(".tree-view");
  root.view ??= new TreeView(root);
  root.view.update(component);
}
