// A notebook's Python: how far it has got, its set-up, and stopping it.

import { app } from "./lab.js";
import { sourceOf } from "./store.js";

export class Python {
  #context;
  #notices;
  #started = false;
  /** Whether anything has been run since Python started. */
  #used = false;
  /** The code that has been sent and has not finished, by its message's id. @type {Map<string, string>} */
  #waiting = new Map();
  #finished = 0;
  #since = Date.now();
  /** The set-up's code, as it stood when the present run began. @type {string[]} */
  #setUp = [];

  /**
   * @param {Lab.Context} context
   * @param {import("./bar.js").Notices} notices
   */
  constructor(context, notices) {
    this.#context = context;
    this.#notices = notices;
    const session = context.sessionContext;
    const listen = () => this.#kernel?.anyMessage.connect(this.#hear);
    listen();
    session.kernelChanged.connect(listen);
    session.statusChanged.connect((_, status) => {
      if (status !== "restarting" && status !== "terminating") return;
      this.#started = this.#used = false;
      this.#since = Date.now();
      this.#waiting.clear();
      this.#notices.drop("stop");
      this.offerSetUp();
    });
  }

  get #kernel() {
    return this.#context.sessionContext.session?.kernel;
  }

  get unused() {
    return !this.#used;
  }

  get busy() {
    return this.#waiting.size > 0;
  }

  /** What it is doing, and for how many seconds it has kept the reader waiting. */
  get progress() {
    const seconds = Math.floor((Date.now() - this.#since) / 1000);
    if (!this.#started) {
      if (!this.#kernel && seconds > 10) return { words: "Python is not running." };
      const slow = seconds > 180 ? " If it never does, check your connection and reload." : "";
      return { words: `Python is starting. Read on meanwhile.${slow}`, seconds };
    }
    if (!this.busy) return { words: this.#used ? "Ready." : "Python has started." };
    const [code] = this.#waiting.values();
    if (this.#setUp.includes(code)) return { words: "Loading the library and the set-up.", seconds };
    const total = this.#finished + this.#waiting.size;
    return { words: total > 1 ? `Running cell ${this.#finished + 1} of ${total}.` : "Running.", seconds };
  }

  offerSetUp() {
    this.#notices.drop("set-up");
    if (this.#used || !this.#setUpCells().length) return;
    this.#notices.say("set-up", "Nothing has been run yet. To carry on, load the set-up: your cells and results stay as they are.", {
      "Load the set-up": () => this.loadSetUp(),
      "Run every cell": () => app.commands.execute("notebook:run-all-cells").catch(() => {}),
    });
  }

  /** Send the set-up to Python, if nothing has been run, and leave its cells as they are. */
  async loadSetUp() {
    await this.#context.sessionContext.ready;
    if (this.#used) return;
    for (const code of this.#setUpCells()) {
      this.#kernel?.requestExecute({ code, store_history: false }).done.then(
        ({ content }) => {
          if (content.status !== "error") return;
          const advice = "Run the cells at the top, one at a time, to see where.";
          this.#notices.say("set-up", `The set-up failed with ${content.ename}: ${content.evalue}. ${advice}`);
        },
        () => {}, // Python was restarted
      );
    }
  }

  /** To interrupt Python needs shared memory, which a static site or a framed page cannot have. */
  offerRestart() {
    if (!this.busy && this.#kernel?.status === "idle") return; // a slider, too, can keep it busy
    const words = "To stop, Python must restart. Your cells and results are kept, but it forgets your variables.";
    this.#notices.say("stop", words, {
      "Restart Python": async () => {
        const inSetUp = this.#setUp.includes([...this.#waiting.values()][0]);
        await this.#context.sessionContext.restartKernel();
        if (!inSetUp) await this.loadSetUp();
      },
      "Keep waiting"() {},
    });
  }

  #setUpCells() {
    return this.#context.model
      .toJSON()
      .cells.filter((cell) => cell.cell_type === "code")
      .filter((cell) => cell.metadata?.tags?.includes("setup") || sourceOf(cell).startsWith("# Set-up"))
      .map(sourceOf);
  }

  /** @type {Parameters<Lab.Kernel["anyMessage"]["connect"]>[0]} */
  #hear = (_, { msg, direction }) => {
    if (direction === "recv") this.#started = true;
    if (msg.header.msg_type === "execute_request") {
      if (!this.busy) {
        this.#finished = 0;
        this.#setUp = this.#setUpCells();
        if (this.#started) this.#since = Date.now();
      }
      this.#used = true;
      this.#waiting.set(msg.header.msg_id, msg.content.code ?? "");
      this.#notices.drop("set-up");
    } else if (msg.header.msg_type === "execute_reply") {
      this.#finished++;
      this.#waiting.delete(msg.parent_header.msg_id ?? "");
      if (msg.content.status === "error") this.#waiting.clear(); // JupyterLite drops the rest, unanswered
      if (!this.busy) this.#notices.drop("stop");
    }
  };
}
