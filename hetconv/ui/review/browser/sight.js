// A verdict counts only for the tree that was on the screen when it was given, with the edits typed before it.
//
// Each tree that the annotator could not foresee starts a new scene. Input carries the scene in which it was made.

const VERDICTS = ["accept", "flag", "reject"];
/** Nobody reads a tree in less. A verdict that soon after the last one's answer is its echo. */
const GLANCE_MILLISECONDS = 300;

class Sight {
  constructor(root) {
    this.root = root;
    this.scene = 0;
  }

  /** What the annotator can have seen by now. */
  get seen() {
    return this.root.classList.contains("arriving") ? null : this.scene;
  }

  /** Whether the tree is still the one that the annotator had in mind. */
  stillShows(seen) {
    return seen === this.scene;
  }

  surprise() {
    this.scene++;
  }

  /** `command` is the one that the new data answers, if any. */
  follow(old, data, command) {
    if (data.version === old?.version) return;
    if (!command || !data.reply.foreseen || data.link !== old.link) this.surprise();
    if (!VERDICTS.includes(command)) return;
    this.root.classList.add("arriving");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.root.classList.remove("arriving"), GLANCE_MILLISECONDS);
  }
}
