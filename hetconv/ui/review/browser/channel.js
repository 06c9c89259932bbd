// Keeps the annotator's input in order, and delivers each command to the server exactly once.
//
// One numbered command is on its way at a time. Input that comes meanwhile waits, and then acts on the new tree.
// A command is sent again until the server acknowledges its number, and the server ignores one that it has seen.

const RESEND_MILLISECONDS = 1500;

class Channel {
  constructor(sight, onState) {
    Object.assign(this, { sight, onState });
    this.client = crypto.getRandomValues(new Uint32Array(2)).join("-");
    this.sequence = 0;
    this.waiting = [];
    this.pending = null;
    this.app = document.querySelector(".stApp");
    this.watcher = new MutationObserver(() => (this.connected ? this.transmit() : this.report()));
    if (this.app) this.watcher.observe(this.app, { attributeFilter: ["data-test-connection-state"] });
  }

  get connected() {
    return (this.app?.dataset.testConnectionState ?? "CONNECTED") === "CONNECTED";
  }

  get busy() {
    return Boolean(this.pending) || this.waiting.length > 0;
  }

  report() {
    this.onState(!this.connected ? "disconnected" : this.busy ? "saving" : "saved");
  }

  close() {
    this.watcher.disconnect();
    clearTimeout(this.timer);
  }

  /** Run a step now, or after everything that came before it. */
  inTurn(step) {
    this.waiting.push({ step, seen: this.sight.seen });
    this.drain();
  }

  /** Go on with the last step, before anything that came after it. */
  first(step) {
    this.waiting.unshift({ step, seen: this.seen });
  }

  drain() {
    while (!this.pending && this.waiting.length) {
      const { step, seen } = this.waiting.shift();
      this.seen = seen;
      step();
    }
    this.report();
  }

  send(request) {
    this.pending = { ...request, client: this.client, sequence: ++this.sequence, attempt: 0 };
    this.transmit();
  }

  /** Ask for something to look at. Nothing waits for it, and the next command overtakes it. */
  ask(request) {
    if (this.busy || !this.connected) return;
    this.deliver("request", { ...request, client: this.client, sequence: ++this.sequence });
  }

  transmit() {
    clearTimeout(this.timer);
    if (this.pending) {
      if (this.connected) this.deliver("request", { ...this.pending, attempt: ++this.pending.attempt });
      this.timer = setTimeout(() => this.transmit(), RESEND_MILLISECONDS);
    }
    this.report();
  }

  /** Whether this is the answer that input is waiting for. */
  settle({ client, sequence }) {
    if (client !== this.client || sequence !== this.pending?.sequence) return false;
    this.pending = null;
    clearTimeout(this.timer);
    return true;
  }
}
