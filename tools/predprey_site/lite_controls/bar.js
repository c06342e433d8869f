// The bar above JupyterLab: its words, and the notices under it.

/** @typedef {Record<string, () => unknown>} Choices What each button does, by its label. */

/** @param {string} name */
export const part = (name) => /** @type {HTMLElement} */ (document.getElementById(`pp-${name}`));

/**
 * Change a part's words only if they differ, since a screen reader repeats each change.
 * @param {string} name
 * @param {string} words
 */
export function write(name, words) {
  if (part(name).textContent !== words) part(name).textContent = words;
}

/** Notices, one to a topic. A notebook's own are in view only while it is in front. */
export class Notices {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #inView = true;

  /**
   * @param {string} topic
   * @param {string} words
   * @param {Choices} choices
   */
  say(topic, words, choices = { OK() {} }) {
    this.drop(topic);
    const row = Object.assign(document.createElement("div"), { className: "pp-row" });
    row.append(Object.assign(document.createElement("span"), { textContent: words }));
    for (const [textContent, act] of Object.entries(choices)) {
      const onclick = () => {
        this.drop(topic);
        attempt(act);
      };
      row.append(Object.assign(document.createElement("button"), { textContent, onclick }));
    }
    this.#rows.set(topic, row);
    this.show(this.#inView);
  }

  /** @param {string} topic */
  drop(topic) {
    this.#rows.get(topic)?.remove();
    this.#rows.delete(topic);
  }

  /** @param {boolean} inView */
  show(inView) {
    this.#inView = inView;
    for (const row of this.#rows.values()) {
      if (!inView) row.remove();
      else if (!row.isConnected) part("notices").append(row);
    }
  }
}

export const general = new Notices();

/**
 * Do what was asked, or say why it could not be done.
 * @param {() => unknown} act
 */
export async function attempt(act) {
  general.drop("failure");
  try {
    await act();
  } catch (error) {
    general.say("failure", error instanceof Error ? error.message : String(error));
  }
}

new ResizeObserver(() => {
  document.body.style.setProperty("--pp-bar-height", `${part("bar").offsetHeight}px`);
  dispatchEvent(new Event("resize")); // JupyterLab lays itself out again
}).observe(part("bar"));
