// Streamlit calls this again whenever the data changes, so the view is made once and kept on its element.
export default function mount({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".pair");
  root.view ??= new PairView(root);
  root.view.onLeave = (direction) => setTriggerValue("left", direction);
  root.view.update(data);
}
