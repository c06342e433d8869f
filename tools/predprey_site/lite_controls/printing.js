// Python's worker sends a message for each thing printed, faster than JupyterLab can show them.
// A loop that prints would freeze the page, Stop included. So join them, and set a limit.

const JOIN_MS = 100;
const LIMIT = 200_000; // characters, in one run of a cell
const TOO_MUCH = "\n[This cell prints too much, and the rest is not shown. If it does not end, press Stop.]\n";

/** @typedef {{type: string, bundle: {name: string, text: string}, parentHeader?: {msg_id: string}}} Printed */

window.Worker = class extends Worker {
  /** @type {Printed | undefined} */
  #held;
  /** @type {string | undefined} */
  #run;
  #length = 0;

  /** @param {ConstructorParameters<typeof Worker>} given */
  constructor(...given) {
    super(...given);
    this.addEventListener("message", (event) => {
      if (!event.isTrusted) return; // one that we have joined
      const message = event.data?._kernelMessage;
      if (message?.type === "clear_output") this.#length = 0;
      if (message?.type !== "stream") return this.#release();
      event.stopImmediatePropagation();
      this.#hold(message);
    });
  }

  /** @param {Printed} message */
  #hold(message) {
    const { bundle, parentHeader } = message;
    if (parentHeader?.msg_id !== this.#run) this.#length = 0;
    this.#run = parentHeader?.msg_id;
    const room = LIMIT - this.#length;
    if (room < 0) return;
    this.#length += bundle.text.length;
    if (bundle.text.length > room) bundle.text = bundle.text.slice(0, room) + TOO_MUCH;
    if (this.#held?.bundle.name === bundle.name) {
      this.#held.bundle.text += bundle.text;
      return;
    }
    this.#release();
    this.#held = message;
    setTimeout(() => this.#held === message && this.#release(), JOIN_MS);
  }

  #release() {
    const _kernelMessage = this.#held;
    this.#held = undefined;
    if (_kernelMessage) this.dispatchEvent(new MessageEvent("message", { data: { _kernelMessage } }));
  }
};
