// Runs in every page before its own scripts. Times are the browser's, so driving it adds nothing.

// From a key going down to the end of the first frame in which nothing waits for the server.
addEventListener("keydown", (event) => {
  const editor = event.composedPath().find((each) => each.matches?.(".editor"));
  window.drawn = editor && new Promise((resolve) => {
    const check = () => {
      if (editor.dataset.state !== "saved") return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - event.timeStamp)));
    };
    const watcher = new MutationObserver(check);
    watcher.observe(editor, { attributeFilter: ["data-state"] });
    setTimeout(check);
  });
}, { capture: true });

window.messagesSent = 0;
const { send } = WebSocket.prototype;
WebSocket.prototype.send = function (message) {
  window.messagesSent++;
  send.call(this, message);
};

// From a click, or the start of loading, to the end of the frame with the last change of content.
const QUIET_MILLISECONDS = 300;
const UNFINISHED = `.stApp:not([data-test-script-state=notRunning]), [data-stale=true],
  [data-testid=stSpinner], [data-testid=stSkeleton], [data-testid=stPlotlyChart]:not(:has(.main-svg))`;
let [started, changed] = [0, 0];
addEventListener("pointerdown", (event) => (started = changed = event.timeStamp), { capture: true });
const changes = new MutationObserver(() => {
  changed = performance.now();
  requestAnimationFrame(() => setTimeout(() => (changed = performance.now())));
});
const follow = (root) => changes.observe(root, { subtree: true, childList: true, characterData: true });
follow(document);
const { attachShadow } = Element.prototype;
Element.prototype.attachShadow = function (options) {
  const root = attachShadow.call(this, options);
  follow(root);
  return root;
};
window.settled = async () => {
  while (performance.now() - changed < QUIET_MILLISECONDS || document.querySelector(UNFINISHED)) {
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return changed - started;
};
