// Keep an open notebook saved, and download it.

import { open } from "./lab.js";
import { nameOf, putAside, stampOf, store, stores, typed, work } from "./store.js";

const DELAY_MS = 700;
/** @type {(shown: Lab.Notebook) => boolean} */
const never = () => false;

/**
 * Call `act` soon after each change, however fast they come.
 * @param {Lab.Context} context
 * @param {() => unknown} act
 */
export function afterChanges(context, act) {
  let due = false;
  context.model.contentChanged.connect(() => {
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      if (!context.isDisposed) act();
    }, DELAY_MS);
  });
}

export class Saving {
  words = "";
  #context;
  #notices;
  /** When the stored copy that we know of was written. Any other time means another tab. */
  #stamp;
  #saved;
  #downloaded;
  /** Whether a notebook holds only the results of a first visit's run, which are nobody's work. */
  #onlyRun = never;
  #refused = false;
  #inMemoryOnly = false;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /**
   * @param {Lab.Context} context
   * @param {import("./bar.js").Notices} notices
   */
  constructor(context, notices) {
    this.#context = context;
    this.#notices = notices;
    this.#stamp = context.contentsModel.last_modified;
    this.#saved = this.#downloaded = work(this.#shown);
    context.fileChanged.connect((_, entry) => (this.#stamp = entry.last_modified));
    // JupyterLab's own would raise a dialog at each refusal, and offer to overwrite another tab's work.
    context.save = async () => {
      if (!(await this.#inTurn(() => this.#write()))) throw new Error(this.words);
    };
    afterChanges(context, () => this.save());
  }

  get #shown() {
    return this.#context.model.toJSON();
  }

  get #changed() {
    const shown = this.#shown;
    return !this.#onlyRun(shown) && work(shown) !== this.#saved;
  }

  /** Whether closing the page now would lose work. */
  get atRisk() {
    return (this.#changed || this.#inMemoryOnly) && work(this.#shown) !== this.#downloaded;
  }

  /** Save any work that is new. */
  save() {
    return this.#inTurn(async () => {
      if (this.#changed) await this.#write();
      else this.#context.model.dirty = false;
    });
  }

  /** Make the stored copy match the screen, and say whether it does. */
  match() {
    return this.#inTurn(async () => work(this.#shown) === this.#saved || this.#write());
  }

  /** Download what is on the screen. It does not wait for the save, which may be refused. */
  download() {
    const shown = this.#shown;
    // With a type that it knows, a browser may add ".json" to the name.
    const file = new Blob([JSON.stringify(shown, null, 1), "\n"], { type: "application/octet-stream" });
    const href = URL.createObjectURL(file);
    this.#inTurn(() => this.#write());
    Object.assign(document.createElement("a"), { href, download: nameOf(this.#context.path) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 600_000); // the browser may first ask where to put it
    this.#downloaded = work(shown);
  }

  /**
   * Do a run whose results need no saving, so that a mere reader always gets the site's newest.
   * @param {() => Promise<unknown>} run
   */
  async without(run) {
    const given = typed(this.#shown);
    this.#onlyRun = (shown) => typed(shown) === given;
    await run().catch(() => {}); // the cell shows its own error
    if (this.#context.isDisposed || !this.#onlyRun(this.#shown)) return;
    const results = work(this.#shown);
    this.#onlyRun = (shown) => work(shown) === results;
  }

  /** Show what another tab has saved, unless this one has changes of its own. */
  catchUp() {
    return this.#inTurn(async () => {
      const stamp = await stampOf(this.#context.path);
      // An older one is the site's: the storage was cleared, and the screen has the only copy.
      if (stamp && stamp > this.#stamp && !this.#changed) await this.#reload();
    });
  }

  /**
   * Put another notebook in this one's place. Return where the present work was kept, if there was any.
   * @param {Lab.Notebook} next
   */
  replace(next) {
    return this.#inTurn(async () => {
      if (this.#changed && !(await this.#write())) throw new Error(this.words);
      const copy = await putAside(this.#context.path, next);
      await store(this.#context.path, next);
      await this.#reload();
      return copy;
    });
  }

  async #reload() {
    await this.#context.revert();
    this.#saved = work(this.#shown);
    this.#onlyRun = never;
  }

  async #write() {
    const { path, model } = this.#context;
    const shown = this.#shown;
    try {
      const copy = (await stampOf(path)) !== this.#stamp && (await putAside(path, shown));
      if (copy) tellOfCopy(this.#notices, "This notebook was also changed in another tab. That version", copy);
      this.#stamp = (await store(path, shown)).last_modified;
    } catch {
      this.words = "Not saved: this browser's storage is full or shut.";
      const advice = "Press “Save and download” before you leave, and keep that file.";
      if (!this.#refused) this.#notices.say("refused", `This browser would not save your work. ${advice}`);
      this.#refused = true;
      return false;
    }
    this.#saved = work(shown);
    this.#onlyRun = never;
    this.#refused = false;
    this.#notices.drop("refused");
    this.#inMemoryOnly = !stores;
    this.words = stores
      ? "Saved in this browser only. A private window forgets it."
      : "Not saved: this browser is keeping nothing. Download a copy.";
    if (!this.#context.isDisposed) model.dirty = this.#changed;
    return true;
  }

  /**
   * @template T
   * @param {() => Promise<T>} act
   */
  #inTurn(act) {
    const result = this.#last.then(act);
    this.#last = result.catch(() => {});
    return result;
  }
}

/**
 * @param {import("./bar.js").Notices} notices
 * @param {string} subject
 * @param {string} copy
 */
export function tellOfCopy(notices, subject, copy) {
  notices.say("copy", `${subject} is kept as “${nameOf(copy)}”.`, { "Open it": () => open(copy), OK() {} });
}
