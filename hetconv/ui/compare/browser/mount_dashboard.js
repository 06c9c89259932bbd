// The server has escaped all corpus text in the HTML.
export default function mount({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".figures-root");
  // Putting the same figures in again would close the lists that the user has opened.
  if (root.shown !== data.html) root.innerHTML = root.shown = data.html;
  root.onclick = ({ target }) => {
    const key = target.closest("button")?.dataset.key;
    if (key) setTriggerValue("opened", key);
  };
}
